"""The page's routes. tests/page has the page itself."""

import io
import json
import signal
from contextlib import ExitStack

import numpy as np
import pytest

from harness import ROOT, run, wait_until
from offline import EXAMPLE_NETWORK, read_sound, sets
from test_lan import SERVER, afar, lan  # noqa: F401
from web import fetch

ROUTES = ["/server/plots", "/server/audition"]
HEAVIEST = sets(ffm="elemental", degree=256, lines=32, size=1, decay=100, modulation=1,
                decay_bands="1,2,1,2,1,2,1,2,1,2")


def served(daemon, target):
    """Waits for the rate limit, if it must."""
    response = wait_until(lambda: (got := fetch(daemon.port, target)).status != 429 and got)
    assert response.status == 200, response.body
    return response.body


def plots(daemon, query=""):
    return json.loads(served(daemon, "/server/plots" + query))


def audition(daemon, query=""):
    rate, samples = read_sound(io.BytesIO(served(daemon, "/server/audition" + query)))
    return rate, samples / 32768


def level_db(samples):
    return 10 * np.log10(np.mean(samples ** 2) + 1e-30)


def test_a_browser_gets_the_page_and_others_get_json(daemon):
    page = fetch(daemon.port, "/", {"Accept": "text/html"})
    assert page.body == (ROOT / "server/web/page/index.html").read_bytes()
    policy = page.getheader("Content-Security-Policy")
    assert "default-src 'none'" in policy and "unsafe" not in policy
    assert "reverb" in json.loads(served(daemon, "/"))["CONTENTS"]
    assert fetch(daemon.port, "/server/page/missing.js").status == 404


@pytest.mark.parametrize("ffm", ["scalar", "velvet"])
def test_the_plots_agree_with_the_offline_tool(daemon, client, ffdn, ffm):
    client.ok(f"ffm {ffm}")
    plotted = plots(daemon)
    ffdn.ir(*sets(ffm=ffm, predelay=0), "--seconds", 4)
    offline = json.loads(ffdn("analyze", "out.wav", "--json"))
    assert plotted["complete"]
    assert 1000 * plotted["mixing_time_s"] == pytest.approx(offline["mixing_ms"], abs=1)
    assert len(plotted["response"]["highest"]) == len(plotted["response"]["lowest"]) == 1000
    assert np.mean(plotted["echo_density"]["density"][700:]) == pytest.approx(1, abs=0.1)
    designed, measured = plotted["designed_decay"], plotted["measured_decay"]
    expected = np.interp(measured["hz"], designed["hz"], designed["t60_s"])
    assert measured["t60_s"] == pytest.approx(expected, rel=0.15)

    for command in ("freeze on", "mute on", "bypass on", "mix 0", "gain -60", "predelay 500",
                    "keep_dry on"):
        client.ok(command)
    assert plots(daemon) == plotted


def test_previews_are_as_long_as_the_sound_can_be_heard(daemon, client, ffdn):
    client.ok("preset booth")
    assert plots(daemon)["mixing_time_s"] < 0.05
    ffdn.ir("--preset", "booth", "--seconds", 2)
    assert json.loads(ffdn("analyze", "out.wav", "--json"))["mixing_ms"] < 50

    client.ok("decay 1.5")
    plain = len(served(daemon, "/server/audition"))
    client.ok("decay 0.5")
    client.ok("decay_bands" + " 3" * 10)
    assert len(served(daemon, "/server/audition")) == pytest.approx(plain, rel=0.01)


def heights(waveform):
    return np.subtract(waveform["highest"], waveform["lowest"])


def test_the_plots_have_the_reflections_apart_from_the_tail(daemon, client, ffdn):
    assert plots(daemon)["reflections"] is None
    sound = dict(early=0, late_delay=100, predelay=0)
    for name, value in sound.items():
        client.ok(f"{name} {value}")
    plotted = plots(daemon)
    reflections, tail = heights(plotted["reflections"]), heights(plotted["tail"])
    assert reflections[:50].max() > 1 and not reflections[400:].any()
    assert not tail[:80].any() and tail[400:500].all()
    assert heights(plotted["response"])[:80] == pytest.approx(reflections[:80], abs=0.003)
    ffdn.ir(*sets(**sound), "--seconds", 4)
    offline = json.loads(ffdn("analyze", "out.wav", "--json"))
    assert 1000 * plotted["mixing_time_s"] == pytest.approx(offline["mixing_ms"], abs=1)

    client.ok("late -60")
    assert not heights(plots(daemon)["tail"]).any()


def test_the_plots_show_the_gate_and_the_ducker_as_a_loud_hit_works_them(daemon, client):
    plain = heights(plots(daemon)["response"])
    for command in ("gate 300", "gate_threshold 0"):
        client.ok(command)
    gated = heights(plots(daemon)["response"])
    assert gated[20:250] == pytest.approx(plain[20:250], abs=0.003) and not gated[320:].any()

    for command in ("gate 0", "duck 20", "duck_threshold 0"):
        client.ok(command)
    ducked = heights(plots(daemon)["response"])

    def onset_db(shape):
        return level_db(shape[10:30]) - level_db(shape[400:600])

    assert onset_db(ducked) < onset_db(plain) - 10


def test_the_defaults_are_a_new_daemons_values(daemon, client):
    fresh = {name: client.get(name) for name in ("decay", "gain", "level_bands", "width_bands")}
    client.ok("decay 9")
    defaults = json.loads(served(daemon, "/server/defaults"))
    for name, text in fresh.items():
        assert defaults[name] == [float(word) for word in text.split()]


def test_an_ambisonic_audition_is_decoded_to_stereo(start_daemon):
    daemon = start_daemon(
        config="reverbs: {dome: {layout: ambisonic, outputs: [1, 2, 3, 4], mix: 0}}")
    _, samples = audition(daemon)
    assert level_db(samples) > -40 and np.array_equal(samples[:, 0], samples[:, 1])


def test_the_audition_has_the_current_tail(daemon, client):
    def tail_db():
        rate, samples = audition(daemon)
        assert rate == 48000 and samples.shape[1] == 2
        assert 0.1 < np.abs(samples).max() < 0.99 and not samples[-1].any()
        return level_db(samples[int(2.1 * rate):int(2.4 * rate)])

    client.ok("mute on")
    long_db = tail_db()
    client.ok("decay 0.8")
    assert -50 < long_db and tail_db() < long_db - 15


def test_each_reverb_is_rendered_with_its_own_channels(start_daemon):
    daemon = start_daemon("--rate", 8000, config=f"""reverbs:
      mono: {{inputs: [1], outputs: [1], decay: 0.1}}
      own: {{ffm: custom, network: '{EXAMPLE_NETWORK}', decay: 1}}
      wide: {{inputs: [1, 2, 3], outputs: [1, 2, 3, 4, 5], decay: 100}}
    """)
    assert plots(daemon) == plots(daemon, "?reverb=Mono")
    for name, channels, decay in (("mono", 1, 0.1), ("own", 2, 1), ("wide", 2, 100)):
        designed = plots(daemon, f"?reverb={name}")["designed_decay"]
        assert np.interp(1000, designed["hz"], designed["t60_s"]) == pytest.approx(decay, rel=0.05)
        rate, samples = audition(daemon, f"?reverb={name}")
        assert rate == 8000 and samples.shape[1] == channels and len(samples) <= 8 * rate
        assert level_db(samples) > -50
    assert plots(daemon, "?reverb=wide")["measured_decay"]["t60_s"] == [None] * 7


@pytest.mark.parametrize("route", ROUTES)
def test_bad_requests_are_refused(daemon, route):
    missing = fetch(daemon.port, route + "?reverb=organ")
    assert missing.status == 404 and b"'organ'" in missing.body
    assert fetch(daemon.port, route + "?decay=3").status == 400
    assert fetch(daemon.port, route, {"Origin": "http://elsewhere.invalid"}).status == 403


@pytest.mark.parametrize("route", ROUTES)
def test_a_crowd_is_partly_turned_away_and_control_goes_on(daemon, client, route):
    with ExitStack() as cleanup:
        # All the requests are there when the daemon next looks, however busy the machine is.
        daemon.process.send_signal(signal.SIGSTOP)
        cleanup.callback(daemon.process.send_signal, signal.SIGCONT)
        crowd = [cleanup.enter_context(daemon.connect()).socket for _ in range(100)]
        for member in crowd:
            member.sendall(f"GET {route} HTTP/1.1\r\n\r\n".encode())
        daemon.process.send_signal(signal.SIGCONT)
        assert client.get("decay") == "2.4"
        statuses = [member.recv(12).split()[1] for member in crowd]
    assert set(statuses) == {b"200", b"429"}
    assert served(daemon, route)


def test_the_heaviest_parameters_are_rendered(start_daemon):
    daemon = start_daemon("--rate", 192000, *HEAVIEST)
    assert plots(daemon)["response"]["highest"]
    rate, samples = audition(daemon)
    assert rate == 48000 and 0 < len(samples) <= 8 * rate


def test_a_network_too_heavy_to_play_is_cut_short(start_daemon, tmp_path):
    lines = 64
    more_stages = f", {{delay: {[1] * lines}}}, *mix" * 30
    (tmp_path / "heavy.yaml").write_text(f"""
        sample_rate: 48000
        delays: {list(range(1, lines + 1))}
        input_gains: {[[0.1, 0.1]] * lines}
        output_gains: {[[0.1] * lines] * 2}
        direct_gains: [[0, 0], [0, 0]]
        feedback: [&mix {{matrix: {np.eye(lines).tolist()}}}{more_stages}]
    """)
    daemon = start_daemon(config="reverbs: {reverb: {ffm: custom, network: heavy.yaml, decay: 9}}")
    plotted = plots(daemon)
    assert not plotted["complete"] and plotted["measured_decay"]["t60_s"] == [None] * 7


def test_the_page_asks_another_machine_for_the_token(afar, start_daemon):  # noqa: F811
    token = "sésame & open"
    daemon = start_daemon(config=lan(token=token))
    with afar():
        for route in ROUTES:
            assert fetch(daemon.port, route, host=SERVER).status == 401
        run("node", ROOT / "tests/page/token.js", f"http://{SERVER}:{daemon.port}/", token)
