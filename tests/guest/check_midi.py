"""MIDI through the kernel's sequencer, into the system service."""

import json
import struct
from pathlib import Path

from cards import load_cards
from checks import check, sh, wait
from service import CONFIG, LIGHT, ask, complaints, get, journal, unit

MIDI = {"connect": ["virtual raw midi", "aseqdump"],
        "map": [{"cc": 1, "to": "/reverb/mix"}, {"note": 60, "to": "/reverb/freeze"}]}


def play(*messages):
    """Through aplaymidi, as a file of these messages in hexadecimal."""
    track = b"".join(b"\0" + bytes.fromhex(message) for message in (*messages, "ff2f00"))
    header = struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, 96, b"MTrk", len(track))
    Path("/tmp/test.mid").write_bytes(header + track)
    sh("aplaymidi -d 0 -p ffdnd /tmp/test.mid")


def check_value(name, address, value):
    took = wait(lambda: get(address) == value, 5)
    check(name, took is not None, f"{address} {get(address)}")


def card_links():
    """How many of the daemon's ports are connected to another client than the system's."""
    own = sh("aconnect -l").partition("'ffdnd'")[2].partition("\nclient")[0]
    return sum("Connect" in line and ": 0:1" not in line for line in own.splitlines())


def sequencer():
    load_cards()
    CONFIG.write_text(json.dumps({"audio": {"api": "clock", "sample_rate": 8000},
                                  "reverbs": {"reverb": LIGHT}, "midi": MIDI}))
    loaded = Path("/sys/module/snd_seq").exists()
    journal()
    sh("rm -f /var/lib/ffdnd/state.yaml; systemctl start ffdnd")
    check_value(f"the unit opens the sequencer (loaded before: {loaded})", "status/midi", "alsa")
    ports = sh("aconnect -l")
    check("the ports have their names", "'midi_in " in ports and "'midi_out " in ports,
          sh("aplaymidi -l | grep ffdnd"))
    play("b00100")
    check_value("aplaymidi sets", "mix", "0")
    play("f0037e01f7", "903c40", "803c40")
    check_value("aplaymidi toggles, after SysEx", "freeze", "1")
    ask("/reverb/learn/size")
    play("b20940")
    wait(lambda: "size" not in get("status/learning"), 5)
    sh("systemctl restart ffdnd")
    play("b2097f")
    check_value("what it learnt outlives a restart", "norm/size", "1")

    pid = unit("MainPID")
    for turn, value, mix in ("late", "7f", "1"), ("again", "00", "0"):
        sh("modprobe snd-virmidi midi_devs=1; udevadm settle")
        took = wait(lambda: card_links() == 2, 5)
        check(f"a card that is plugged in {turn} is connected both ways", took is not None,
              f"{took} s")
        sh(f"amidi -p hw:0,0 -S 'f8 b0 01 {value}'")
        check_value("its fader sets", "mix", mix)
        # Unbinding takes the card from under its users, as pulling a cable does.
        sh("echo snd_virmidi.0 > /sys/bus/platform/drivers/snd_virmidi/unbind; udevadm settle;"
           "modprobe -r snd-virmidi")
        took = wait(lambda: card_links() == 0, 5)
        check("it can be unplugged", took is not None and unit("MainPID") == pid, f"{took} s")

    sh("systemd-run --unit=listener stdbuf -oL aseqdump")

    def heard(text):
        return wait(lambda: text in sh("journalctl --sync; journalctl -u listener -o cat"), 5)
    check("a new listener gets the values", heard("controller 9, value 127") is not None, "size")
    ask("mix 0.5")
    check("and follows a change", heard("controller 1, value 64") is not None, "mix")
    sh("systemctl stop listener")

    play(*(f"b001{1 + step % 126:02x}" for step in range(5000)))
    play("b00100")
    check_value("it answers after a flood", "mix", "0")
    faults = complaints()
    check("nothing went wrong", not faults and unit("MainPID") == pid, faults)
