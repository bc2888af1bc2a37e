"""Cards of several models, cards that come and go, and which card a name opens."""

import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from cards import ALOOP, TWINS, hda_slot, load_cards, plug_hda, plug_usb
from checks import check, sh, wait
from service import (LIGHT, ask, complaints, get, listed, open_cards, open_pcms, running, start,
                     unit)
from signals import RATE, decibels, reference


@contextmanager
def tapped():
    """Gives a list that ends up holding what QEMU's HDA or USB card played."""
    taken = []
    sh(f"/vm/qemu-monitor wavcapture tap.wav mute {RATE} 16 2")
    yield taken
    sh("/vm/qemu-monitor stopcapture 0")
    data = Path("/vm/tap.wav").read_bytes()[44:]
    taken.append(np.frombuffer(data[:len(data) // 4 * 4], "<i2").reshape(-1, 2) / 32768)


def check_tap(name):
    """Compares shapes and not levels, because the card's mixer scales the sound."""
    sh("for c in /proc/asound/card?; do for m in Master PCM 'Audio Output Volume Control'; do "
       "amixer -c ${c##*card} set \"$m\" 100% unmute; done; done")
    with tapped() as taken:
        ask("mute off; sync; impulse")
        time.sleep(1)
    heard, wanted = taken[0][:, 0], reference(LIGHT)[:4096, 0].astype(float)
    likeness = 0
    if len(heard) > 8192 and heard.any():
        onset = np.argmax(np.abs(heard) > np.abs(heard).max() / 2)
        lag = onset - np.argmax(np.abs(wanted) > np.abs(wanted).max() / 2)
        pieces = [heard[at:at + 4096] for at in range(max(lag - 2, 0), lag + 3)]
        likeness = max([piece @ wanted / np.linalg.norm(piece) / np.linalg.norm(wanted)
                        for piece in pieces if len(piece) == 4096] or [0])
    check(name, likeness > 0.99, f"correlation with ffdn render {likeness:.4f}, peak "
          f"{decibels(np.abs(heard).max(initial=0))} dBFS, blocks of "
          f"{get('status/block')}, {open_pcms()} {complaints()}")


def check_replug(name, plug):
    pid = unit("MainPID")
    plug(False)
    gone = wait(lambda: get("status/audio") == "waiting", 5)
    check(f"{name} unplugged", gone is not None and unit("MainPID") == pid,
          f"waiting after {gone} s {complaints()}")
    time.sleep(1)
    plug(True)
    back = wait(running, 10)
    check(f"{name} plugged in again", back is not None and back <= 5 and unit("MainPID") == pid,
          f"running after {back} s, {open_pcms()} {complaints()}")


def dummy():
    for model in "", "model=rme9652", "model=ice1712", "model=uda1341":
        load_cards(f"snd-dummy {model}")
        start("hw:Dummy", block=128)
        first, began = int(get("status/frames")), time.monotonic()
        time.sleep(2)
        pace = (int(get("status/frames")) - first) / (time.monotonic() - began)
        check(f"snd-dummy {model}", running() and abs(pace / RATE - 1) < 0.02,
              f"{pace:.0f} frames a second, blocks of {get('status/block')} {complaints()}")


def hda():
    load_cards("snd-hda-intel")
    for device, block in ("default", 128), ("HDA Intel", 1024), ("HDA Intel", 128):
        start(device, block=block)
        check_tap(f"HDA as '{device}', asking for blocks of {block}")
    slot = hda_slot()
    check_replug("HDA", lambda plugged: plug_hda(slot, plugged))
    check_tap("HDA after its return")


def usb_card():
    """QEMU's USB card has no input, so another card gives that."""
    load_cards("snd-dummy")
    start("hw:Dummy", "QEMU USB", patience=0)
    plug_usb(True)
    took = wait(running, 10)
    check("a USB card that comes later is taken", took is not None and took <= 5, f"{took} s")
    check_tap("USB")
    for _ in range(2):
        check_replug("USB", plug_usb)
    check_tap("USB after its return")


def card_order():
    load_cards("snd-dummy index=1")
    check("the only card has number 1", start("hw:Dummy", patience=3),
          f"{open_pcms()} {complaints()}")
    load_cards("snd-dummy index=1", ALOOP + " index=2")
    start(patience=3)
    check("with no card 0, the named card is opened", open_pcms() == ["Loopback/0c", "Loopback/0p"],
          f"holds {open_pcms()}, says '{unit('StatusText')}' {complaints()}")
    load_cards("snd-hda-intel")
    start("default")
    before = open_cards()
    plug_hda(hda_slot(), False)
    wait(lambda: not running(), 3)
    sh("modprobe snd-dummy")
    wait(running, 6)
    check("'default' never becomes another card",
          before == ["Intel"] and get("status/audio") == "waiting",
          f"held {before}, then {open_cards()}, and is {get('status/audio')}")
    load_cards(TWINS)
    names, reached = listed(), []
    for name in dict.fromkeys(names):
        if name != "default" and start(name, patience=3):
            reached.append(open_cards())
    check("each of two cards of one model has a name that opens it",
          ["A"] in reached and ["B"] in reached, f"{names} open {reached}")
    load_cards()
