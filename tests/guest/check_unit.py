"""The systemd unit: its first start, its rights, reloads and restarts."""

import os
import re
import signal
import time
from pathlib import Path

from cards import load_cards
from checks import check, run, sh, wait
from service import (ask, complaints, configure, get, journal, listed, open_pcms, running, start,
                     unit)


def first_start():
    """As docs/service.md has it, with the packaged configuration and no card yet."""
    states = unit("ActiveState"), unit("UnitFileState")
    check("installing starts nothing", states == ("inactive", "disabled"), ", ".join(states))
    began = time.monotonic()
    sh("systemctl enable --now ffdnd")
    check("ready with no card",
          unit("ActiveState") == "active" and get("status/audio") == "waiting",
          f"{time.monotonic() - began:.1f} s, '{unit('StatusText')}'")
    sh("modprobe snd-hda-intel")
    took = wait(running, 10)
    check("a card that comes later is taken", took is not None and took <= 5 and open_pcms(),
          f"{took} s, '{unit('StatusText')}'")
    pid = unit("MainPID")
    facts = dict(re.findall(r"(\w+):\s+(\d+)", Path(f"/proc/{pid}/status").read_text()))
    check("a dynamic user opens /dev/snd", int(facts["Uid"]) > 60000 and open_pcms(),
          f"uid {facts['Uid']}, {open_pcms()}")
    threads = re.findall(r"(?:FF|RR) +\d+", sh(f"ps -L -o cls=,rtprio= -p {pid}"))
    check("the audio thread is real-time", threads and get("status/realtime") == "1", threads)
    check("memory is locked", int(facts["VmLck"]) > 0, f"VmLck {facts['VmLck']} kB, "
          f"VmRSS {facts['VmRSS']} kB")
    check("the default input starts muted", get("mute") == "1", f"mute {get('mute')}")
    sh("modprobe snd-dummy; udevadm settle")
    names = listed()
    check("--list-devices shows a free card, and the service goes on",
          "Dummy" in str(names) and running() and unit("MainPID") == pid, names)


def lifecycle():
    load_cards("snd-dummy")
    start("hw:Dummy")
    pid = unit("MainPID")
    configure("hw:Dummy", decay=0.7)
    status = run("systemctl reload ffdnd").returncode
    took = wait(lambda: get("decay") == "0.7", 3)
    check("reload applies an edit", status == 0 and took is not None and unit("MainPID") == pid,
          f"after {took} s")
    configure("hw:Dummy", decay=0.7, block=512)
    sh("systemctl reload ffdnd")
    took = wait(lambda: running() and get("status/block") == "512", 6)
    check("reload reopens the card", took is not None, f"after {took} s {complaints()}")
    configure("hw:Dummy", decy=1)
    status = run("systemctl reload ffdnd").returncode
    check("reload refuses a bad file", status != 0 and running() and unit("MainPID") == pid,
          f"status {status} {complaints()}")
    sh("systemctl restart ffdnd; sleep 3")
    check("a bad file is not tried again", unit("ActiveState") == "failed",
          f"status {unit('ExecMainStatus')}, {unit('NRestarts')} restarts")
    start("hw:Dummy")
    sh("chgrp audio /etc/ffdnd/ffdnd.yaml && chmod 640 /etc/ffdnd/ffdnd.yaml")
    ask("decay 1.5")
    sh("systemctl restart ffdnd")
    check("restart keeps the sound, with the file closed to others", get("decay") == "1.5",
          f"decay {get('decay')}")
    for name, number, limit in ("watchdog", signal.SIGSTOP, 30), ("crash", signal.SIGKILL, 5):
        pid = int(unit("MainPID"))
        journal()
        os.kill(pid, number)
        began = time.monotonic()
        wait(lambda: not Path(f"/proc/{pid}").exists(), 40)
        wait(running, 10)
        took = time.monotonic() - began
        check(f"back after a {name}", running() and took < limit and get("decay") == "1.5",
              f"{took:.1f} s, {re.findall('Failed with result (.*).', journal())}")
    began = time.monotonic()
    sh("systemctl stop ffdnd")
    took = time.monotonic() - began
    check("stop", took < 2 and unit("Result") == "success", f"{took:.1f} s")
