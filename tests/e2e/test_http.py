"""OSCQuery over HTTP, and the checks that keep other sites' pages out."""

import json
import socket

import pytest

from harness import PATIENCE
from test_reload import reload
from web import UPGRADE, fetch


def leaves(node):
    if "CONTENTS" not in node:
        return [node]
    return [leaf for child in node["CONTENTS"].values() for leaf in leaves(child)]


def test_the_tree_has_what_a_client_needs_to_draw_controls(daemon, client):
    client.ok("save mine")
    tree = json.loads(fetch(daemon.port, "/").body)
    nodes = {leaf["FULL_PATH"]: leaf for leaf in leaves(tree)}
    assert {line.split()[0] for line in client.ok("/")} <= nodes.keys()
    for node in nodes.values():
        assert node["DESCRIPTION"] and node["TYPE"]
        can_be_read = node["ACCESS"] & 1
        assert len(node.get("VALUE", [])) == (len(node["TYPE"]) if can_be_read else 0)
    spread = nodes["/reverb/spread"]
    assert (spread["TYPE"], spread["ACCESS"], spread["UNIT"]) == ("f", 3, ["time.ms"])
    assert spread["RANGE"] == [{"MIN": 0.1, "MAX": 500}]
    assert spread["FFDN"].items() >= {"GROUP": "Matrix", "TAPER": "logarithmic",
                                      "UNIT": "ms"}.items()
    assert spread["FFDN"]["APPLIES_TO"][:3] == ["delay", "velvet", "allpass"]
    assert nodes["/reverb/early_size"]["FFDN"]["UNUSED_WHILE"] == {"early": -60,
                                                                   "early_type": "recorded"}
    assert nodes["/reverb/lines"]["RANGE"][0]["VALS"] == [2, 4, 8, 16, 32]
    assert "mine" in nodes["/reverb/preset"]["RANGE"][0]["VALS"]
    assert [nodes[f"/reverb/{name}"]["TYPE"] for name in ("freeze", "clear")] == ["F", "N"]
    assert [nodes[f"/reverb/decay_band_{band}"]["TYPE"] for band in range(1, 11)] == ["f"] * 10
    client.ok("freeze on")  # libossia takes a switch's value from its type
    assert json.loads(fetch(daemon.port, "/reverb/freeze").body)["TYPE"] == "T"


def test_host_info_follows_a_new_name(start_daemon):
    daemon = start_daemon(config="audio: {name: stage}")
    reload(daemon, "audio: {name: foyer}")
    assert json.loads(fetch(daemon.port, "/?HOST_INFO").body)["NAME"] == "foyer"


def test_statuses(daemon):
    expected = {"/reverb/%64ecay?VALUE": 200, "?HOST_INFO": 200, "/reverb/clear?VALUE": 204,
                "/reverb/decay?COLOUR": 400, "/reverb/%zz": 400, "/a%2": 400, "/nothing": 404,
                "/../../etc/passwd": 404, "/" + "x" * 20000: 431}
    assert {target: fetch(daemon.port, target).status for target in expected} == expected


def test_one_connection_takes_several_requests(daemon):
    with socket.create_connection(("127.0.0.1", daemon.port), PATIENCE) as connection:
        connection.sendall(b"HEAD /reverb/gain?VALUE HTTP/1.1\r\n\r\n"
                           b"GET /reverb/mix?VALUE HTTP/1.1\r\nConnection: close\r\n\r\n")
        replies = connection.makefile("rb").read()
    assert replies.count(b"200 OK") == 2 and replies.count(b"VALUE") == 1
    assert replies.endswith(b'{"VALUE":[1.0]}')


def test_a_form_on_another_site_cannot_post_commands(daemon, client):
    assert fetch(daemon.port, "/", method="POST", body="\nmix 0\n").status == 405
    assert client.get("mix") == "1"


@pytest.mark.parametrize("extra, welcome", [({}, 200), (UPGRADE, 101)], ids=["http", "websocket"])
def test_host_and_origin_are_checked(daemon, extra, welcome):
    def status(**headers):
        return fetch(daemon.port, "/", extra | headers).status

    own = f"localhost:{daemon.port}"
    assert status(Host=own, Origin=f"http://{own}") == welcome
    for origin in ("http://other.example", "null", "http://localhost:1", ""):
        assert status(Host=own, Origin=origin) == 403
    assert status(Host="rebound.example", Origin="http://rebound.example") == 403
    assert status(**{"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"}) == 403


@pytest.mark.parametrize("offer", ["h2c", "TLS/1.2", ""])
def test_an_upgrade_to_anything_but_a_websocket_is_passed_over(daemon, offer):
    headers = {"Connection": "Upgrade", "Upgrade": offer, "Accept": "text/html"}
    target = "/server/preset?name=mine"
    assert fetch(daemon.port, target, headers, method="POST", body="decay: 3").status == 201
    assert b"decay: 3" in fetch(daemon.port, target, headers).body
    assert fetch(daemon.port, "/", headers).body.startswith(b"<!doctype html>")
