"""Stalls and drifting clocks: they are counted, and the sound recovers."""

import os
import signal
import time
from pathlib import Path

from cable import Cable
from cards import ALOOP, TWINS, load_cards
from checks import check, sh
from service import complaints, get, start, unit, xruns
from signals import faults, ramp


def dropouts():
    load_cards(ALOOP)
    with Cable() as cable:
        for pause in 0.2, 2:
            start(mix=0)
            pid, before = int(unit("MainPID")), xruns()

            def stall():
                time.sleep(0.8)
                os.kill(pid, signal.SIGSTOP)
                time.sleep(pause)
                os.kill(pid, signal.SIGCONT)
            breaks, lost = faults(cable.play(ramp(4), stall), ramp(4))
            counted = xruns() - before
            check(f"a stall of {pause} s counts as an xrun", counted > 0 or breaks == lost == 0,
                  f"{counted} xruns, {breaks} breaks, {lost * 4:.2f} s lost {complaints()}")
            breaks, lost = faults(cable.play(ramp(2)), ramp(2))
            check(f"the sound is whole after a stall of {pause} s", breaks == lost == 0,
                  f"{breaks} breaks, {lost:.1%} lost")


def drift():
    """1% for 12 s is the slip of 100 ppm in 20 minutes."""
    for shift in 99000, 101000:
        load_cards(TWINS)
        # Through `default`, so that this doesn't depend on how the second card is named.
        Path("/etc/asound.conf").write_text(
            'pcm.!default { type asym; capture.pcm "hw:A,0"; playback.pcm "hw:B,0" }\n')
        for device in 0, 1:
            sh(f"amixer -c B cset iface=PCM,name='PCM Rate Shift 100000',device={device} {shift}")
        with Cable(source="hw:A,1", sink="hw:B,1") as cable:
            start("default", mix=0)
            before = xruns()
            # The slack lets a resampler pass.
            breaks, lost = faults(cable.play(ramp(12)), ramp(12), slack=4)
            counted = xruns() - before
            check(f"drift with the output's shift at {shift} is brief and reported",
                  lost < 0.05 and (breaks == 0 or counted > 0),
                  f"{breaks} breaks, {lost:.1%} lost, {counted} xruns, "
                  f"latency_ms {get('status/latency_ms')} {complaints()}")
