"""/server/metrics, as Prometheus's own checker and the manual's examples see it."""

import json
import os
import re

import pytest

from harness import ROOT, run
from test_reload import reload
from web import fetch


def scrape(daemon):
    response = fetch(daemon.port, "/server/metrics")
    assert response.status == 200 and "version=0.0.4" in response.getheader("Content-Type")
    return response.body.decode()


def samples(daemon):
    pairs = [line.rpartition(" ") for line in scrape(daemon).splitlines() if line[0] != "#"]
    found = {name: float(value) for name, _, value in pairs}
    assert len(found) == len(pairs)
    return found


def promtool(*arguments, **options):
    if reason := os.environ.get("FFDN_NO_SOUND_SERVERS"):
        pytest.skip(reason)
    return run("promtool", *arguments, **options)


def test_promtool_has_no_complaint(start_daemon):
    daemon = start_daemon(config="reverbs: {voice: {}, driver: {}}")
    checked = promtool("check", "metrics", input=scrape(daemon))
    assert checked.stdout + checked.stderr == ""


def test_the_manuals_scrape_and_alerts_are_valid_and_name_real_metrics(daemon, tmp_path):
    manual = (ROOT / "docs" / "monitoring.md").read_text()
    configuration, rules = re.findall(r"```yaml\n(.*?)```", manual, re.S)
    (tmp_path / "prometheus.yml").write_text(configuration)
    (tmp_path / "ffdnd.rules.yml").write_text(rules)
    assert "rules found" in promtool("check", "config", tmp_path / "prometheus.yml").stdout
    served = set(re.findall(r"# TYPE (\w+)", scrape(daemon)))
    assert set(re.findall(r"ffdnd_\w*[a-z]\b", manual)) - served == set()


def test_every_status_field_is_there_in_base_units(start_daemon):
    daemon = start_daemon("--rate", 44100, config="reverbs: {voice: {}, drums: {}}")
    text = scrape(daemon)
    status = json.loads(fetch(daemon.port, "/status").body)["CONTENTS"]
    left_out = {"voice", "drums", "event_count", "scene_next"}
    for field in {*status, *status["drums"]["CONTENTS"]} - left_out:
        assert re.search(rf"^ffdnd_(reverb_)?{field.removesuffix('_ms')}|[{{,]{field}=", text, re.M)
    assert "# TYPE ffdnd_xruns_total counter\n" in text

    before = samples(daemon)
    assert before["ffdnd_sample_rate_hertz"] == 44100
    assert before["ffdnd_latency_seconds"] * 1000 == pytest.approx(status["latency_ms"]["VALUE"][0])
    assert before['ffdnd_reverb_info{reverb="drums",ffm="velvet"}'] == 1
    changes = ['ffdnd_events_total{kind="panic"}', 'ffdnd_reverb_muted{reverb="drums"}',
               'ffdnd_reverb_muted_by_panic{reverb="voice"}']
    assert [before[name] for name in changes] == [0, 0, 0]
    with daemon.connect() as client:
        client.ok("panic")
    reload(daemon, "reverbs: {added: {}, voice: {}, drums: {}}")
    after = samples(daemon)
    assert [after[name] for name in changes] == [1, 1, 1]
    assert after['ffdnd_reverb_muted{reverb="added"}'] == 0


def test_it_needs_the_token_as_other_routes_do(start_daemon):
    port = start_daemon(config="control: {token: sesame}").port
    from_afar = {"Via": "1.1 desk"}
    assert fetch(port, "/server/metrics", from_afar).status == 401
    with_token = from_afar | {"Authorization": "Bearer sesame"}
    assert fetch(port, "/server/metrics", with_token).status == 200
