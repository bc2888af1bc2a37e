"""Configures, starts and questions the installed service."""

import json
import re
import socket
from pathlib import Path

from checks import sh, wait

CONFIG = Path("/etc/ffdnd/ffdnd.yaml")
LIGHT = {"ffm": "scalar", "lines": 4, "size": 10, "decay": 0.3}  # emulated arithmetic is slow


def ask(line):
    try:
        with socket.create_connection(("127.0.0.1", 7770), timeout=5) as link:
            link.sendall(line.encode() + b"\n")
            link.shutdown(socket.SHUT_WR)
            return link.makefile().read()
    except OSError:
        return ""


def get(address):
    return ask(address).partition("\n")[0].partition(" ")[2]


def unit(name):
    """A property of the systemd unit."""
    return sh(f"systemctl show ffdnd --value -p {name}")


def journal():
    """What has been logged since the last call."""
    return sh("journalctl --sync; journalctl -q -u ffdnd -o cat --cursor-file /run/checks.cursor")


def complaints():
    """The warnings and errors logged since the journal was last read."""
    lines = [line for line in journal().splitlines()
             if re.search("error|warning|lost|can't|too few|has no|killed|dumped|free|alloc", line)]
    return " | ".join(dict.fromkeys(line.split(". The built-in")[0] for line in lines))[:300]


def running():
    return get("status/audio") == "running"


def xruns():
    return int(get("status/xruns"))


def listed():
    """The name that starts each line of --list-devices."""
    return re.findall(r"^ +'(.*?)'", sh("ffdnd --list-devices --audio alsa"), re.M)


def open_pcms():
    """The PCM devices that the daemon holds, such as ['Loopback/0c', 'Loopback/0p']."""
    held = re.findall(r"pcmC(\d+)D(\d+[pc])", sh(f"ls -l /proc/{unit('MainPID')}/fd"))
    return sorted({sh(f"cat /proc/asound/card{card}/id") + "/" + pcm for card, pcm in held})


def open_cards():
    return sorted({pcm.partition("/")[0] for pcm in open_pcms()})


def configure(source="hw:Loopback,0", sink=None, block=1024, api="alsa", **reverb):
    audio = {"api": api, "input": source, "output": sink or source, "block": block}
    CONFIG.write_text(json.dumps({"audio": audio, "reverbs": {"reverb": {**LIGHT, **reverb}}}))


def start(*arguments, patience=6, **keywords):
    """Starts afresh with these arguments of `configure`, and says whether audio came to run."""
    configure(*arguments, **keywords)
    sh("systemctl stop ffdnd; rm -f /var/lib/ffdnd/state.yaml; systemctl start ffdnd")
    return wait(running, patience) is not None
