"""The daemon behind a reverse proxy on its own machine."""

import os
import re
import socket

import pytest

from background import running
from harness import FFDND, PATIENCE, ROOT, run, wait_until
from test_reload import reload
from web import UPGRADE, fetch

PROXY_HEADERS = {"X-Forwarded-For": "127.0.0.1", "x-forwarded-proto": "https", "Via": "1.1 desk",
                 "X-Forwarded-Host": "localhost", "FORWARDED": "for=_hidden", "X-Real-IP": "",
                 "CF-Connecting-IP": "192.0.2.1"}
both_kinds = pytest.mark.parametrize("extra, welcome", [({}, 200), (UPGRADE, 101)],
                                     ids=["http", "websocket"])


@both_kinds
def test_a_forwarded_request_needs_the_token(start_daemon, extra, welcome):
    daemon = start_daemon(config="control: {token: sesame}")
    assert fetch(daemon.port, "/", extra).status == welcome
    for name, value in PROXY_HEADERS.items():
        assert fetch(daemon.port, "/", extra | {name: value}).status == 401, name
        assert fetch(daemon.port, "/?token=sesame", extra | {name: value}).status == welcome, name


def test_a_new_token_ends_a_forwarded_websocket(start_daemon):
    daemon = start_daemon(config="control: {token: old}")
    with socket.create_connection(("127.0.0.1", daemon.port), PATIENCE) as connection, \
            connection.makefile("rb") as stream, daemon.connect() as local:
        headers = "".join(f"{name}: {value}\r\n" for name, value in UPGRADE.items())
        connection.sendall(f"GET /?token=old HTTP/1.1\r\nHost: localhost\r\nVia: 1.1 desk\r\n"
                           f"{headers}\r\n".encode())
        assert b" 101 " in stream.readline()
        reload(daemon, "control: {token: new}")
        stream.read()  # times out unless the daemon hangs up
        assert local.get("mute") == "0"


@both_kinds
def test_the_origin_is_the_host_or_a_listed_name(start_daemon, extra, welcome):
    daemon = start_daemon(config="control: {hosts: [Any.example, 'one.example:8443']}")

    def status(origin, host="127.0.0.1:7770", **more):
        return fetch(daemon.port, "/", extra | {"Origin": origin, "Host": host} | more).status

    for origin, host in [("https://pi.local", "pi.local"), ("HTTPS://Pi.Local", "pi.local:443"),
                         ("http://pi.local:80", "PI.local"), ("https://[::1]:8443", "[::1]:8443"),
                         ("https://any.example:8443", "any.example"),
                         ("http://any.example", "localhost"),
                         ("https://one.example:8443", "localhost")]:
        assert status(origin, host) == welcome, (origin, host)
    for origin, host in [("https://pi.local", "pi.local:80"), ("https://pi.local:8443", "pi.local"),
                         ("ftp://pi.local", "pi.local"), ("https://other.local", "pi.local"),
                         ("https://one.example", "localhost"), ("https://", "localhost"),
                         ("https://any.example.org", "any.example"),
                         ("https://any.example", "www.any.example")]:
        assert status(origin, host) == 403, (origin, host)

    for name, value in [("X-Forwarded-Host", "{}, inner"), ("Forwarded", 'for=_a;Host="{}";by=_b')]:
        for host, expected in [("pi.local:8443", welcome), ("rebound.example", 403)]:
            assert status(f"https://{host}", **{name: value.format(host)}) == expected
        assert status("https://other.local", **{name: value.format("pi.local")}) == 403

    reload(daemon, "control: {hosts: [new.example]}")
    assert (status("https://any.example"), status("https://new.example")) == (403, welcome)


@pytest.mark.parametrize("entry", ["https://a.example", "a.example/b", "*.example", "a.example:0"])
def test_hosts_takes_only_names(entry, environment, tmp_path):
    (tmp_path / "ffdnd.yaml").write_text(f"control:\n  hosts: ['{entry}']")
    refusal = run(FFDND, "--config", tmp_path / "ffdnd.yaml", "--check", env=environment, status=78)
    assert "hosts takes names such as" in refusal.stderr and entry in refusal.stderr


@pytest.mark.parametrize("path", ["/", "/reverb/"])
def test_the_page_works_by_the_manuals_recipe(path, start_daemon, tmp_path):
    if reason := os.environ.get("FFDN_NO_SOUND_SERVERS"):
        pytest.skip(reason)
    # Chromium takes any name under .localhost for this machine, and the daemon doesn't.
    name = "reverb.localhost"
    recipe = (ROOT / "docs/https.md").read_text().replace("reverb.example.org", name)
    configuration, command, site = re.findall(
        r"```\w+\n(.*?)```", recipe.replace("/etc/nginx", str(tmp_path)), re.S)
    daemon = start_daemon(config=configuration)
    run("bash", "-c", command.replace("sudo ", ""))

    with socket.socket() as reserved:
        # Bound but not listening, it keeps the port for nginx, which also asks to reuse it.
        reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        reserved.bind(("127.0.0.1", 0))
        port = reserved.getsockname()[1]
        site = site.replace(":7770", f":{daemon.port}").replace("location /", f"location {path}")
        site = site.replace("listen 443", f"listen 127.0.0.1:{port}")
        folders = "".join(f"{kind}_temp_path {tmp_path}/{kind};"
                          for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        (tmp_path / "nginx.conf").write_text(f"""daemon off; master_process off;
            pid {tmp_path}/nginx.pid; events {{}} http {{ access_log off; {folders} {site} }}""")
        with running(tmp_path / "nginx.log", "/usr/sbin/nginx", "-e", "stderr", "-c",
                     tmp_path / "nginx.conf"):
            wait_until((tmp_path / "nginx.pid").exists, what="nginx")
            run("node", ROOT / "tests/page/proxy.js", f"https://{name}:{port}{path}", "change-me")
    with daemon.connect() as client:
        assert client.get("mute") == "1" and "/presets sent" in client.ok("presets")
