"""Request bodies, and presets as files over HTTP. test_fit_route.py has the rooms."""

import json
import socket
from urllib.parse import quote

import pytest
import yaml

from harness import PATIENCE, run, wait_until
from test_lan import SERVER, afar, lan  # noqa: F401
from uploads import post_header, post_request, recorded_preset
from web import fetch, post

MEBIBYTE = 1 << 20
LARGEST = {"/server/preset?name=new": MEBIBYTE, "/server/audition": MEBIBYTE,
           "/server/plots": MEBIBYTE, "/server/fit": 32 * MEBIBYTE}
PRESET, CHANNELS = recorded_preset()


def upload(daemon, name, text=PRESET, query=""):
    body = text.encode() if isinstance(text, str) else text
    return post(daemon.port, f"/server/preset?name={quote(name)}{query}", body)


def download(daemon, query=""):
    response = fetch(daemon.port, "/server/preset" + query)
    assert response.status == 200, response.body
    return yaml.safe_load(response.body)


def stored(daemon):
    return {file.name: file.read_bytes() for file in daemon.state_dir.glob("presets/*")}


def send(daemon, request):
    connection = socket.create_connection(("127.0.0.1", daemon.port), PATIENCE)
    connection.sendall(request)
    return connection


def status_on(connection):
    with connection, connection.makefile("rb") as reply:
        return int(reply.read().split()[1])


def test_a_preset_travels_whole_and_survives_a_restart(start_daemon):
    daemon = start_daemon()
    name = 'Köln "B" & 100%'
    assert upload(daemon, name).status == 201
    with daemon.connect() as client:
        assert client.get("decay") == "2.4"
    daemon.stop()

    daemon = start_daemon()
    response = fetch(daemon.port, "/server/preset?name=" + quote(name.upper()))
    assert response.getheader("Content-Disposition") == (
        f"attachment; filename*=UTF-8''{quote(name)}.yaml")
    assert stored(daemon) == {name + ".yaml": response.body}
    assert yaml.safe_load(response.body).items() >= yaml.safe_load(PRESET).items()


def test_the_present_sound_is_downloaded_with_its_reflections(daemon, client):
    upload(daemon, "tour")
    client.ok("preset tour")
    assert download(daemon) == download(daemon, "?name=tour")
    client.ok("decay 7")
    edited = download(daemon, "?reverb=Reverb")
    assert (edited["decay"], edited["recorded_reflections"]) == (7, CHANNELS)
    assert "description" not in edited and download(daemon, "?name=tour")["decay"] == 1.25
    for query, status in {"?name=tuor": 404, "?reverb=organ": 404, "?nmae=tour": 400,
                          "?name=tour&reverb=reverb": 400, "?name=../state": 404}.items():
        assert fetch(daemon.port, "/server/preset" + query).status == status, query


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_preset_may_come_as_an_editor_saved_it(daemon, encoding):
    text = (PRESET + "mix: 0\n").replace("\n", "\r\n")
    response = upload(daemon, "edited", text.encode(encoding))
    assert response.status == 201 and b"leaves mix alone" in response.body
    assert download(daemon, "?name=edited").items() >= yaml.safe_load(PRESET).items()


def test_an_upload_replaces_a_preset_only_when_told_to(daemon, client):
    client.ok("save Mine")
    # The daemon has not read this one.
    (daemon.state_dir / "presets" / "copied.yml").write_text("decay: 9\n")
    before = stored(daemon)
    assert [upload(daemon, name).status for name in ("mINE", "Copied")] == [409, 409]
    assert upload(daemon, "mine", query="&replace=0").status == 409
    assert upload(daemon, "Hall", query="&replace=1").status == 403
    assert stored(daemon) == before
    assert upload(daemon, "mine", query="&replace=1").status == 200
    assert stored(daemon).keys() == before.keys()
    assert download(daemon, "?name=Mine")["recorded_reflections"] == CHANNELS


def test_of_uploads_that_race_for_a_name_one_wins(daemon):
    racers = [send(daemon, post_request("/server/preset?name=prize", b"decay: %d" % seconds))
              for seconds in (1, 2, 3)]
    statuses = [status_on(racer) for racer in racers]
    assert sorted(statuses) == [201, 409, 409]
    assert download(daemon, "?name=prize")["decay"] == 1 + statuses.index(201)


def test_a_bad_preset_is_refused_with_the_cause_and_nothing_is_stored(daemon):
    for name, text, status, cause in [
        ("a", "decay: 900", 422, "a:1: decay is 0.1 to 100 s"), ("a", "", 422, "empty"),
        ("a", "decy: 2", 422, "did you mean 'decay'"), ("a", "format: 99", 422, "format"),
        ("a", PRESET[:-100], 422, "a:"), ("a", PRESET.replace('- "', '- "!'), 422, "damaged"),
        ("a", "early_type: recorded", 422, "recorded"), ("a", bytes(range(256)), 422, "a:"),
        ("a", "description: " + "x" * 1001, 422, "at most 1000 bytes"),
        ("../a", PRESET, 400, "never a path"), ("a" * 65, PRESET, 400, "at most 64"),
        ("", PRESET, 400, "name"), ("a\r\nb", PRESET, 400, "control characters"),
    ]:
        response = upload(daemon, name, text)
        assert response.status == status and cause in response.body.decode(), response.body
    assert stored(daemon) == {}


def test_a_preset_file_is_previewed_without_being_loaded(daemon, client):
    def previews(**how):
        return [fetch(daemon.port, route, **how).body
                for route in ("/server/audition", "/server/plots")]

    of_file, of_hall = previews(method="POST", body=PRESET.encode()), previews()
    assert of_file[0].startswith(b"RIFF") and json.loads(of_file[1])["complete"]
    assert of_file[0] != of_hall[0] and client.get("decay") == "2.4"
    upload(daemon, "tour")
    client.ok("preset tour")
    assert previews() == of_file
    assert post(daemon.port, "/server/audition", b"decay: 900").status == 422


@pytest.mark.parametrize("target", LARGEST)
def test_the_header_alone_gets_the_refusal(daemon, target):
    def status(length, *lines):
        return status_on(send(daemon, post_header(target, length, *lines)))

    assert status(LARGEST[target] + 1) == status(2 ** 64 - 1) == 413
    assert status(LARGEST[target] + 1, "Expect: 100-continue") == 413
    assert status(-1) == status(2 ** 64) == status(5, "Content-Length: 6") == 400
    assert status(5, "Content-Type: multipart/form-data; boundary=x") == 415
    assert status(5, "Origin: http://other.example") == status(5, "Host: other.example") == 403
    assert status(5, "Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: document") == 403
    for line in ("Transfer-Encoding: chunked\r\n", ""):
        assert status_on(send(daemon, f"POST {target} HTTP/1.1\r\n{line}\r\n".encode())) == 411
    assert "POST" in fetch(daemon.port, target, method="PUT").getheader("Allow")


def test_a_client_that_sends_before_it_reads_still_gets_the_refusal(daemon):
    response = upload(daemon, "large", bytes(16 * MEBIBYTE))
    assert response.status == 413 and b"at most 1048576 bytes" in response.body
    assert upload(daemon, "large", "decay: 3\n#".ljust(MEBIBYTE)).status == 201


def test_curl_is_told_to_go_on(daemon):
    printed = run("curl", "-sS", "--noproxy", "*", "-H", "Expect: 100-continue",
                  "--expect100-timeout", 2 * PATIENCE, "--data-binary", "@-",
                  f"http://127.0.0.1:{daemon.port}/server/preset?name=tour",
                  input=PRESET, timeout=PATIENCE).stdout
    assert printed == "saved 'tour'\n"


def test_half_a_preset_is_never_stored(daemon):
    connection = send(daemon, post_request("/server/preset?name=half", b"decay: 12")[:-1])
    connection.shutdown(socket.SHUT_WR)
    assert status_on(connection) == 400 and stored(daemon) == {}


def test_stalled_uploads_lose_their_places(daemon, client):
    header = post_header("/server/preset?name=slow", 100, "Expect: 100-continue")

    def a_fifth_is_refused():
        stalled = [send(daemon, header) for _ in range(4)]
        assert {each.recv(100) for each in stalled} == {b"HTTP/1.1 100 Continue\r\n\r\n"}
        status = status_on(send(daemon, header))
        for connection in stalled:
            with connection:
                assert connection.recv(100) == b""
        return status == 429

    # The daemon drops the four after a fixed time, which a busy machine may let pass before we ask.
    wait_until(a_fifth_is_refused)
    assert upload(daemon, "slow").status == 201
    wait_until(lambda: client.get("status/clients") == "1")


def test_a_stream_of_requests_meets_the_rate_limit(daemon):
    statuses = (fetch(daemon.port, "/server/preset") for _ in range(1000))
    refusal = next(response for response in statuses if response.status != 200)
    assert (refusal.status, refusal.getheader("Retry-After")) == (429, "1")


def test_another_machine_needs_the_token(afar, start_daemon):  # noqa: F811
    daemon = start_daemon(config=lan(token="sesame"))
    with afar():
        for target in LARGEST:
            assert fetch(daemon.port, target, host=SERVER).status == 401
            assert fetch(daemon.port, target, host=SERVER, method="POST", body="{}").status == 401
        assert stored(daemon) == {}
        assert fetch(daemon.port, "/server/preset?name=new", {"Authorization": "Bearer sesame"},
                     SERVER, "POST", "decay: 3").status == 201
