"""Gives the guest sound cards, and takes them away."""

import subprocess
from pathlib import Path

from checks import sh, wait

ALOOP = "snd-aloop pcm_substreams=1"  # with one, both ends of a cable must agree on the format
TWINS = "snd-aloop enable=1,1 pcm_substreams=1,1 id=A,B"


def load_cards(*modules):
    """Stops the daemon and leaves only these drivers, whose cards are numbered in this order."""
    sh("systemctl stop ffdnd; rm -f /etc/asound.conf")
    if "QEMU USB" in sh("cat /proc/asound/cards"):
        plug_usb(False)
    sh("udevadm settle; modprobe -r snd-aloop snd-dummy snd-hda-intel snd-virmidi")
    for module in modules:
        sh(f"modprobe {module}; udevadm settle")


def plug_usb(plugged):
    command = "device_add usb-audio,id=usb1,audiodev=mute" if plugged else "device_del usb1"
    sh(f"/vm/qemu-monitor {command}")
    wait(lambda: ("QEMU USB" in Path("/proc/asound/cards").read_text()) == plugged, 10)


def hda_slot():
    """The PCI address of the HDA card, which must be bound to its driver."""
    return sh("basename /sys/bus/pci/drivers/snd_hda_intel/0000:*")


def plug_hda(slot, plugged):
    """Unbinding takes a card from under its users, as pulling a cable does."""
    path = f"/sys/bus/pci/drivers/snd_hda_intel/{'bind' if plugged else 'unbind'}"
    subprocess.Popen(f"echo {slot} > {path}", shell=True).wait(20)
