"""What the user made outlives a reboot, a reinstall, an upgrade and a purge."""

from pathlib import Path
from urllib.request import urlopen

from cards import load_cards
from checks import check, run, sh, wait
from service import CONFIG, ask, get, running, start, unit

SHOW = "http://localhost:7770/server/show"


def reboot():
    load_cards("snd-dummy")
    start("hw:Dummy")
    Path("/etc/modules-load.d/card.conf").write_text("snd-dummy\n")
    sh("systemctl enable ffdnd")
    ask("decay 1.25; save Mine; scenes save One; size 7; scenes save Two")
    show = urlopen(SHOW).read()
    ask("presets delete Mine; scenes delete Two; size 9")
    answer = urlopen(SHOW, show).read().decode()
    check("the unit's sandbox lets a show in", urlopen(SHOW).read() == show, answer.strip())


def after_reboot():
    check("it runs after a reboot", wait(running, 5) is not None, unit("StatusText"))
    check("the sound and presets are kept", get("size") == "7" and "Mine" in ask("presets"),
          f"size {get('size')}, preset {get('preset')}")
    check("so are the scenes and the place",
          get("scene") == "Two" and "One" in ask("scenes"), f"scene {get('scene')}")


def package():
    load_cards("snd-dummy")
    start("hw:Dummy")
    sh("systemctl enable ffdnd")
    ask("decay 1.75; save Mine")
    edited = CONFIG.read_text()
    sh("dpkg-deb -R /vm/package.deb /tmp/next;"
       "sed -i '/^Version/s/$/+1/' /tmp/next/DEBIAN/control;"
       "dpkg-deb -Znone -b /tmp/next /tmp/next.deb")
    for name, deb in ("reinstall", "/vm/package.deb"), ("upgrade", "/tmp/next.deb"):
        pid = unit("MainPID")
        status = run(f"dpkg -i {deb} </dev/null").returncode
        wait(running, 5)
        check(f"{name} restarts it and keeps all",
              status == 0 and unit("MainPID") != pid and running()
              and get("decay") == "1.75" and CONFIG.read_text() == edited, f"decay {get('decay')}")
    sh("apt-get -y remove ffdnd")
    check("remove stops it", not ask("ping") and CONFIG.exists(), unit("ActiveState"))
    sh("apt-get -y purge ffdnd")
    left = sh("find /etc /usr/lib/systemd /usr/share /usr/bin -maxdepth 4 -name '*ffdn*'").split()
    kept = Path("/var/lib/ffdnd/presets/Mine.yaml").exists()
    check("purge leaves only the state", kept and not left, f"presets kept: {kept}, left: {left}")
    sh("dpkg -i /vm/package.deb; systemctl start ffdnd")
    check("a new install finds the presets", "Mine" in ask("presets"), f"preset {get('preset')}")
