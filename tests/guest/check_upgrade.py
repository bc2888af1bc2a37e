"""An upgrade from release 1.0.0's own package keeps what the user made, and plays on."""

from pathlib import Path

from cards import load_cards
from checks import check, run, sh, wait
from service import CONFIG, ask, get, running, start, unit

PRESET = Path("/var/lib/ffdnd/presets/Mine.yaml")


def playing_version():
    """The version of the program that the service runs, which may no longer be the one on disk."""
    return sh(f"/proc/{unit('MainPID')}/exe --version").partition(" ")[2]


def upgrade():
    load_cards("snd-dummy")
    sh("apt-get -y purge ffdnd; rm -rf /var/lib/ffdnd /var/lib/private/ffdnd; dpkg -i /vm/old.deb")
    plays = start("hw:Dummy")
    sh("systemctl enable ffdnd")
    ask("decay 1.25; size 8; save Mine; decay 1.75; gain -7")
    check("release 1.0.0 plays, with a preset of the user's",
          plays and playing_version() == "1.0.0" and PRESET.exists(), playing_version())
    configuration, preset = CONFIG.read_text(), PRESET.read_text()

    # dpkg asks about the edited configuration, and the user presses Enter.
    result = run("yes '' | apt-get install -y /vm/package.deb")
    check("apt upgrades it", result.returncode == 0, result.stdout.splitlines()[-1])
    version = sh("dpkg-deb --field /vm/package.deb Version").partition("+")[0]
    check("the service comes back by itself",
          wait(running, 5) is not None and playing_version() == version, playing_version())
    check("the unit is still enabled", unit("UnitFileState") == "enabled", unit("UnitFileState"))
    check("the configuration is kept", CONFIG.read_text() == configuration, CONFIG)
    sound = [get(name) for name in ("decay", "size", "gain")]
    check("the sound is kept", sound == ["1.75", "8", "-7"], sound)
    ask("size 12; preset Mine")
    sound = [get(name) for name in ("preset", "decay", "size")]
    check("the preset is kept, and loads",
          PRESET.read_text() == preset and sound == ["Mine", "1.25", "8"], sound)
