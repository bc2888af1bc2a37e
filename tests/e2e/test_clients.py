"""Real clients against the daemon: liblo's tools, Pure Data, and npm's osc, oscquery and ws."""

from pathlib import Path

import pytest

from background import running
from harness import run, wait_until


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_oscsend(daemon, client, transport):
    for name, tag, *value, expected in [
            ("decay", "f", 2.7, "2.7"), ("size", "d", 12.5, "12.5"), ("seed", "h", 99, "99"),
            ("ffm", "s", "Dense", "dense"), ("ffm", "i", 1, "delay"), ("mute", "T", "1"),
            ("predelay", "S", "40ms", "40"), ("mix", "f", -3, "0")]:
        run("oscsend", f"osc.{transport}://127.0.0.1:{daemon.port}", f"/reverb/{name}", tag, *value)
        wait_until(lambda: client.get(name) == expected, what=f"{name} {expected}")


def test_oscdump_hears_what_oscsend_and_netcat_change(daemon, tmp_path, spare_port):
    def hears(line):
        wait_until(lambda: line in dump.read_text(), what=line)

    dump = tmp_path / "dump"
    with running(dump, "oscdump", "-L", spare_port):
        wait_until(lambda: run("oscsend", "127.0.0.1", spare_port, "/hello") and dump.read_text(),
                   what="oscdump")
        run("oscsend", "127.0.0.1", daemon.port, "/subscribe", "i", spare_port)
        hears("/status/reverb/level_out f -120.000000")
        run("oscsend", "127.0.0.1", daemon.port, "/reverb/decay", "f", 100)
        hears("/reverb/norm/decay f 1.000000")
        run("nc", "-N", "127.0.0.1", daemon.port, input="ffm elemental\n")
        hears('/status/reverb/ffm s "elemental"')


def pure_data(folder, environment, boxes, wires):
    """Runs a patch whose first box gets a bang when it loads."""
    lines = ["#N canvas 0 0 400 300 12", *(f"#X {box}" for box in [*boxes, "obj 0 0 loadbang"]),
             *(f"#X connect {wire}" for wire in [*wires, f"{len(boxes)} 0 0 0"])]
    (folder / "patch.pd").write_text("".join(line + ";\n" for line in lines))
    return running(folder / "pd.log", "puredata", "-nogui", "-nosound", "-nomidi", "-nrt",
                   "-noprefs", folder / "patch.pd", env=environment)


def test_pure_data_speaks_text(daemon, client, tmp_path, environment):
    boxes = [rf"msg 0 0 connect 127.0.0.1 {daemon.port} \, send mix 1e-05 \, send save big\ room",
             "obj 0 0 netsend"]
    with pure_data(tmp_path, environment, boxes, ["0 0 1 0"]):
        wait_until(lambda: client.get("preset") == '"big room"')
    assert client.number("mix") == 1e-5


@pytest.mark.parametrize("netsend", ["netsend -u -b", "netsend -b"])
def test_pure_data_sets_by_osc(daemon, client, tmp_path, environment, netsend):
    boxes = ["obj 0 0 t b b", f"msg 0 0 connect 127.0.0.1 {daemon.port}", r"msg 0 0 -20 \, -3",
             "obj 0 0 oscformat reverb gain", f"obj 0 0 {netsend}"]
    wires = ["0 1 1 0", "0 0 2 0", "1 0 4 0", "2 0 3 0", "3 0 4 0"]
    with pure_data(tmp_path, environment, boxes, wires):
        wait_until(lambda: client.get("gain") == "-3")


def test_pure_data_hears_osc(daemon, tmp_path, environment):
    boxes = ["obj 0 0 t b b", f"msg 0 0 connect 127.0.0.1 {daemon.port}", "msg 0 0 900",
             "obj 0 0 oscformat reverb decay", "obj 0 0 netsend -u -b", "obj 0 0 oscparse",
             "obj 0 0 print heard"]
    wires = ["0 1 1 0", "0 0 2 0", "1 0 4 0", "2 0 3 0", "3 0 4 0", "4 1 5 0", "5 0 6 0"]
    with pure_data(tmp_path, environment, boxes, wires):
        wait_until(lambda: "reverb decay 100" in (tmp_path / "pd.log").read_text())


@pytest.mark.parametrize("scenario",
                         ["udp", "tcp", "oscquery", "listen", "listenAndSetByUdp", "limits"])
def test_npm_packages(daemon, environment, scenario):
    run("node", Path(__file__).with_name("npm_clients.js"), scenario, daemon.port,
        env=environment | {"no_proxy": "*", "npm_config_no_proxy": "*"})
