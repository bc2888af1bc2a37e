"""MIDI learn on the page, with a controller on a real JACK server."""

import subprocess

from harness import ROOT
from listening import wait_for_audio
from test_midi import LIGHT, becomes, let_echoes_pass, plugged_in


def test_the_page_teaches_a_controller_and_has_it_forgotten(jack, start_daemon):
    daemon = start_daemon(config=LIGHT + "midi: {connect: [KONTROL]}", audio="jack")
    command = ["node", ROOT / "tests/page/learn.js", f"http://127.0.0.1:{daemon.port}/"]
    with daemon.connect() as client:
        wait_for_audio(client, "running", midi="jack")
        with plugged_in(jack) as device:
            with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as page:
                for message in page.stdout:
                    device.send(message.strip())
            assert page.returncode == 0

            # It taught four controllers, left them at the top, and had the middle two forgotten.
            let_echoes_pass(client)
            device.send("b0 16 00", "b0 17 00", "b0 15 00", "b0 18 00")
            becomes(client, "norm/decay", "0")
            becomes(client, "norm/gain", "0")
            assert (client.get("norm/size"), client.get("norm/mix")) == ("1", "1")
