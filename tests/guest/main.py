"""Installs the package in the guest and runs groups of checks. scripts/test-guest starts it."""

import json
import sys
from pathlib import Path

import check_cards
import check_midi
import check_samples
import check_state
import check_unit
import check_upgrade
import check_xruns
from checks import check, results, run, sh
from service import journal

# The guest reboots between the parts of a group. scripts/test-guest reads the names from here.
GROUPS = {
    "first_start": [check_unit.first_start],
    "loopback": [check_samples.loopback],
    "formats": [check_samples.formats],
    "channels": [check_samples.channels],
    "dummy": [check_cards.dummy],
    "hda": [check_cards.hda],
    "usb_card": [check_cards.usb_card],
    "card_order": [check_cards.card_order],
    "dropouts": [check_xruns.dropouts],
    "drift": [check_xruns.drift],
    "lifecycle": [check_unit.lifecycle],
    "sequencer": [check_midi.sequencer],
    "reboot": [check_state.reboot, check_state.after_reboot],
    "package": [check_state.package],
    "upgrade": [check_upgrade.upgrade],
}

PACKAGE = Path("/vm/package.deb")
PROGRESS = Path("/var/tmp/checks.json")
REBOOT = 194  # the exit status that has the guest reboot and start this again


def install():
    result = run(f"apt-get install -y {PACKAGE}")
    check("apt installs the package", result.returncode == 0, result.stdout.splitlines()[-1])


def run_part(function, verbose):
    print(f"-- {function.__name__}", flush=True)
    journal()
    try:
        function()
    except Exception as error:
        check(function.__name__, False, repr(error))
    if verbose:
        print(sh("journalctl -q -u ffdnd -o short-monotonic --cursor-file /run/verbose.cursor"))


def main(arguments):
    if not PACKAGE.exists():
        sys.exit("This installs packages and loads drivers, so it runs only in the guest.")
    if PROGRESS.exists():
        results[:], parts = json.loads(PROGRESS.read_text())
    else:
        names = [word for word in arguments if word != "--verbose"] or GROUPS
        parts = [(name, index) for name in names for index in range(len(GROUPS[name]))]
        install()
    while parts:
        name, index = parts.pop(0)
        run_part(GROUPS[name][index], "--verbose" in arguments)
        if index + 1 < len(GROUPS[name]):
            PROGRESS.write_text(json.dumps([results, parts]))
            return REBOOT
    sh("journalctl -o short-monotonic > /vm/keep/journal.log")
    print(f"{sum(results)}/{len(results)} hold")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
