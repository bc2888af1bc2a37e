"""MIDI learn on the page, with a controller on a real JACK server."""

import subprocess

from harness import ROOT
from listening import wait_for_audio
from test_midi import LIGHT, plugged_in

CONFIG = LIGHT + "midi: {connect: [KONTROL], map: [{cc: 1, to: decay, range: [1, 8]}]}"


def test_the_page_teaches_shows_and_changes_the_bindings(jack, start_daemon):
    daemon = start_daemon(config=CONFIG, audio="jack")
    command = ["node", ROOT / "tests/page/learn.js", f"http://127.0.0.1:{daemon.port}/"]
    with daemon.connect() as client:
        wait_for_audio(client, "running", midi="jack")
    with plugged_in(jack) as device:
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as page:
            for line in page.stdout:
                if line.startswith("MIDI "):
                    device.send(line.removeprefix("MIDI ").strip())
                else:
                    print(line, end="")
        assert page.returncode == 0
