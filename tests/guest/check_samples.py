"""Every sample through the loopback card, in each format and channel count."""

import re
from pathlib import Path

import numpy as np

from cable import Cable
from cards import ALOOP, load_cards
from checks import check, sh
from service import LIGHT, complaints, get, start, unit, xruns
from signals import RATE, decibels, difference, faults, impulse, ramp, reference


def check_reverb(name, cable, limit=-120, settings=LIGHT, pair=slice(0, 2)):
    wanted = reference(settings)
    heard = cable.play(impulse(cable.channels))
    error = difference(heard[:, pair], wanted)
    check(name, error <= limit, f"differs from ffdn render by {error} dBFS; peak "
          f"{decibels(np.abs(heard).max())} for {decibels(np.abs(wanted).max())} {complaints()}")


def loopback():
    load_cards(ALOOP)
    hall = {"ffm": "velvet", "lines": 16, "size": 40, "decay": 2.4}
    with Cable() as cable:
        start(**hall)
        check_reverb("hall on the loopback", cable, settings=hall)
        for block in 1024, 256:
            start(block=block, mix=0)
            before = xruns()
            breaks, lost = faults(cable.play(ramp(3)), ramp(3))
            counted = xruns() - before
            check(f"3 s pass unbroken in blocks of {block}", breaks == lost == counted == 0,
                  f"{breaks} breaks, {lost:.1%} lost, {counted} xruns")
            if block == 1024:
                latency, least = float(get("status/latency_ms")), 1000 * block / RATE
                check("latency_ms is a block or more", latency >= least - 0.1,
                      f"{latency} ms for a block of {least:.1f}")


def formats():
    load_cards(ALOOP)
    for form, limit in ("S16_LE", -84), ("S32_LE", -120), ("S24_LE", -120), ("S24_3LE", -120):
        with Cable(form) as cable:
            if start() or form != "S24_3LE":
                check_reverb(f"a card with only {form}", cable, limit)
            else:  # docs/service.md sends such a card through plug, so it may be refused
                said = complaints()
                check(f"a card with only {form} plays, or the log blames its format",
                      re.search("format|24|plug", said), said)
            sh("systemctl stop ffdnd")
            result = unit("Result")
            check(f"it stops cleanly on {form}", result == "success", f"{result} {complaints()}")
            if form.startswith("S24"):
                Path("/etc/asound.conf").write_text(
                    'pcm.!default { type plug; slave.pcm "hw:Loopback,0" }\n')
                start("default")
                check_reverb(f"{form} through plug as the default", cable, limit)
                sh("systemctl stop ffdnd; rm /etc/asound.conf")


def channels():
    load_cards(ALOOP)
    with Cable("S32_LE", 1) as cable:
        start(patience=2)
        said = complaints()
        check("a mono card is refused for stereo, with the cause", "too few channels" in said, said)
        start(inputs=[1], outputs=[1])
        peak = decibels(np.abs(cable.play(impulse(1))).max())
        check("a mono card plays a mono reverb", -60 < peak < -6, f"peak {peak} dBFS")
    for count, first in (8, 1), (18, 17):
        sh("systemctl stop ffdnd")
        with Cable("S32_LE", count) as cable:
            start(inputs=[first, first + 1], outputs=[first, first + 1])
            check_reverb(f"channels {first} and {first + 1} of exactly {count}", cable,
                         pair=slice(first - 1, first + 1))
