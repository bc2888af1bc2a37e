"""The show as one file: down, up, and onto a spare."""

import fcntl
import json
import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import numpy as np
import pytest

from harness import PATIENCE, ROOT, run, wait_until
from listening import read_wav, wait_for_audio, wait_for_frames
from offline import noise
from shows import ROUTE, contents, download, names, numbered_show, recording, show_file, upload
from test_storage import saved_sound
from uploads import decaying_noise, post_header, recorded_preset, wav_file
from web import fetch, post

TWO = "reverbs: {reverb: {}, drums: {}}"
LIMIT = 128 << 20


def files_in(folder):
    return {str(file.relative_to(folder)): file.read_bytes() for file in folder.rglob("*")
            if file.is_file() and file.parent.name != ".locks"}


def backup_in(answer, daemon):
    return (daemon.state_dir / answer.splitlines()[0].split()[-1]).read_bytes()


def test_a_show_moves_to_a_spare_and_back_from_its_backup(start_daemon, tmp_path):
    main = start_daemon(config="control: {token: opensesame}\n" + TWO.replace("{}", "{size: 9}"))
    upload(main, show_file(midi={"reverb": [{"cc": 7, "to": "/reverb/gain"}]}))
    assert post(main.port, "/server/preset?name=Halle", recorded_preset()[0].encode()).status == 201
    with main.connect() as client:
        for command in ("preset Halle", "drums/preset Halle", 'scenes/save "<b>: #1" 2.5', "mix 1",
                        "scenes/save 12.5", "scenes/save null", "scene 12.5", "drums/gain -7",
                        "save Größe", "panic"):
            client.ok(command)
        asked = ("/reverb", "/drums", "scenes", "scene", "presets info", "bindings")
        playing = [client.ok(question) for question in asked]
    file = download(main)
    assert file.count(recorded_preset()[1][0].encode()) == 1
    assert not any(word in file for word in (b"opensesame", b"configured", bytes(tmp_path)))

    spare = start_daemon(config=TWO, state_dir=tmp_path / "spare")
    empty = download(spare)
    with spare.connect() as watcher:
        watcher.ok("subscribe")
        answer = upload(spare, file)
        wait_until(lambda: watcher.ok("mix") and "/drums/gain -7" in watcher.pushed)
        assert "/scene 12.5" in [line.replace('"', "") for line in watcher.pushed]
    assert answer.startswith("loaded the show, with 3 scenes and 2 presets; "
                             "the one before is kept as backups/show-1.yaml\nreverb is muted")
    assert download(spare) == file
    spare.kill()
    spare = start_daemon(config=TWO, state_dir=tmp_path / "spare")
    assert download(spare) == file
    with spare.connect() as client:
        assert [client.ok(question) for question in asked] == playing
        client.ok("resume")
        assert client.get("mute") == "0"

    assert backup_in(answer, spare) == empty
    upload(spare, empty)
    assert download(spare) == empty
    assert {name for name in files_in(spare.state_dir) if "backups" not in name} == {
        "state.yaml", "scenes/list.yaml"}


def test_200_scenes_with_fitted_rooms_render_the_same_on_a_spare(start_daemon, ffdn, tmp_path):
    config = "reverbs: {reverb: {lines: 4}, drums: {lines: 4}}"
    main = start_daemon(config=config)
    fit = json.loads(post(main.port, "/server/fit", wav_file(decaying_noise(0.3))).body)
    rooms = [fit["preset"], recorded_preset()[0], recorded_preset(2, 2400)[0]]
    for number, room in enumerate(rooms):
        assert post(main.port, f"/server/preset?name=room{number}", room.encode()).status == 201
    with main.connect() as client:
        for scene in range(200):
            for command in (f"preset room{scene % 3}", "lines 4", f"decay {0.3 + scene / 997}",
                            f"drums/preset room{scene // 7 % 3}", f"gain {-scene / 17}",
                            f"scenes/save cue{scene} {scene % 2 / 100}"):
                client.ok(command)
    file = download(main)
    (tmp_path / "show.yaml").write_bytes(file)
    spare = start_daemon(config=config, state_dir=tmp_path / "spare")
    upload(spare, file)
    assert download(spare) == file

    for room in rooms:
        channel = f'"{contents(room)["recorded_reflections"][0]}"'.encode()
        assert file.count(channel) == 1
        for daemon in (main, spare):
            stored = files_in(daemon.state_dir / "scenes").values()
            assert sum(bytes_.count(channel) for bytes_ in stored) == 1

    def render(state, *flags):
        ffdn.environment = ffdn.environment | {"STATE_DIRECTORY": str(state)}
        script = "".join(f"{cue / 50} scenes/next\n" for cue in range(200)) + "4 scene\n"
        wet = ffdn.render(noise(4 * 48000), "--tail", 0.1, *flags, script=script)
        assert ffdn.stdout == "/scene cue199\n"
        return wet
    heard = render(main.state_dir)
    assert np.array_equal(heard, render(spare.state_dir))
    assert np.array_equal(heard, render(tmp_path / "none", "--show", "show.yaml"))


def test_the_new_sound_arrives_without_a_click(start_daemon, tmp_path):
    tone = 0.1 * np.sin(2 * np.pi * 200 * np.arange(48000) / 48000)
    (tmp_path / "tone.wav").write_bytes(wav_file(np.column_stack([tone, tone])))
    daemon = start_daemon("--input-file", tmp_path / "tone.wav",
                          "--output-file", tmp_path / "out.wav", "--set", "decay=0.3")
    with daemon.connect() as client:
        wait_for_frames(client, 48000)
        for sound in ({"ffm": "dense", "size": 9, "decay": 0.3, "mix": 0, "gain": -20},
                      {"lines": 4, "predelay": 80, "mix": 1, "decay": 0.4}, {"mute": True}):
            upload(daemon, show_file(reverbs={"reverb": sound}))
            client.ok("sync")
            wait_for_frames(client, 12000)
    daemon.stop()
    heard = read_wav(tmp_path / "out.wav")[40000:]
    # A click is a step, which the second difference shows. Of this tone it leaves 0.0007.
    assert np.abs(np.diff(heard, 2, axis=0)).max() < 0.02 * np.abs(heard).max()
    assert np.abs(heard[-2400:]).max() < 0.3 * np.abs(heard[:4800]).max()


def test_curl_saves_it_under_a_name_and_sends_it_back(daemon, tmp_path):
    upload(daemon, numbered_show(1))
    url = f"http://127.0.0.1:{daemon.port}{ROUTE}"
    run("curl", "-fsSOJ", url, cwd=tmp_path)
    (file,) = tmp_path.glob("show-*.yaml")
    upload(daemon, numbered_show(2))
    assert "3 scenes" in run("curl", "-fsS", "--data-binary", f"@{file}", url).stdout
    assert download(daemon) == file.read_bytes()


def test_the_manuals_example_loads(start_daemon):
    example = (ROOT / "docs/show-file.md").read_text().split("```yaml\n")[1].split("```")[0]
    answer = upload(start_daemon(config="reverbs: {vocals: {}}"), example.encode())
    assert answer.startswith("loaded the show, with 1 scene and 1 preset;")
    assert answer.count("\n") == 1


def test_a_bad_file_changes_nothing(daemon):
    upload(daemon, numbered_show(1))
    good = download(daemon)
    daemon.wait_for_log("loaded the show")
    before = files_in(daemon.state_dir)
    for file, cause in [
        (good[:len(good) // 2], "cut short"),
        (good.replace(b"format: 3", b"format: 4"), "newer release"),
        (recorded_preset()[0].encode(), "a preset, not a show"),
        (before["state.yaml"], "a state file"),
        (show_file(presets=[{"name": "fine"}, {"name": "../escape"}]), "never a path"),
        (show_file([{"name": "a/b", "reverbs": {}}]), "never a path"),
    ]:
        assert cause in upload(daemon, file, 422)
    assert download(daemon) == good
    assert files_in(daemon.state_dir) == before


def test_the_header_alone_can_be_refused(daemon):
    def status_for(length, *lines):
        connection = held.enter_context(socket.create_connection(("127.0.0.1", daemon.port)))
        connection.settimeout(PATIENCE)
        connection.sendall(post_header(ROUTE, length, "Expect: 100-continue", *lines))
        return int(connection.recv(100).split()[1])

    with ExitStack() as held:
        assert status_for(LIMIT + 1) == 413
        assert status_for(10, "Origin: http://elsewhere.example") == 403
        assert status_for(LIMIT) == 100
        assert status_for(10) == 429
    assert fetch(daemon.port, ROUTE, {"Origin": "http://elsewhere.example"}).status == 403
    upload(daemon, numbered_show(1))


def test_downloads_that_nobody_reads_are_few(daemon):
    upload(daemon, show_file(presets=[{"name": f"p{n}", "recording": f"r{n}"} for n in range(80)],
                             recordings={f"r{n}": recording(n) for n in range(80)}))
    with ExitStack() as held:
        for _ in range(4):
            connection = held.enter_context(socket.socket())
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
            connection.connect(("127.0.0.1", daemon.port))
            connection.sendall(f"GET {ROUTE} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
            assert connection.recv(12) == b"HTTP/1.1 200"
        assert b"4 times already" in fetch(daemon.port, ROUTE).body
    assert len(contents(download(daemon))["recordings"]) == 80


def test_the_daemon_keeps_what_its_configuration_needs_and_says_what_differs(start_daemon):
    daemon = start_daemon()
    with daemon.connect() as client:
        for name in ("House", "Flag", "Old"):
            client.ok(f"save {name}")
    daemon.stop()
    config = "reverbs: {reverb: {preset: house, limits: {gain: [-60, -12]}}, drums: {decay: 0.7}}"
    daemon = start_daemon("--preset", "flag", config=config)
    answer = upload(daemon, show_file(
        presets=[{"name": "Hall", "decay": 9}, {"name": "open_microphones", "decay": 8}],
        reverbs={"reverb": {"gain": 0, "ffm": "custom"}, "choir": {}}))
    for words in ("'House' stays", "'Flag' stays", "show has no reverb 'drums'", "limits",
                  "daemon has no reverb 'choir'", "no network file"):
        assert words in answer
    assert names(contents(download(daemon)), "presets") == [
        "Flag", "Hall (user)", "House", "open_microphones"]
    with daemon.connect() as client:
        assert (client.get("gain"), client.get("drums/decay")) == ("-12", "0.7")
        client.ok("preset open_microphones")
        assert client.get("decay") == "8"
    daemon.stop()
    assert "no preset" not in start_daemon("--preset", "flag", config=config).log


def test_the_answer_tells_of_a_panic_and_of_a_scenes_strange_reverb(daemon, client):
    client.ok("panic")
    muted = download(daemon)
    scenes = [{"name": name, "reverbs": {"revreb": {}}} for name in ("one", "two")]
    answer = upload(daemon, show_file(reverbs={"reverb": {}}, scenes=scenes))
    assert "this show opens it" in answer and answer.count("'revreb'") == 1
    assert "resume opens it" in upload(daemon, muted)


def test_it_never_opens_a_default_input(jack, start_daemon):
    daemon = start_daemon(audio=None)
    with daemon.connect() as client:
        wait_for_audio(client, "running", api="jack")
        for mute in ({}, {"mute": False}):
            assert "stays muted" in upload(daemon, show_file(reverbs={"reverb": mute}))
            assert client.get("mute") == "1" and "mute" not in saved_sound(daemon.state_dir)
        client.ok("mute off")
        upload(daemon, show_file(reverbs={"reverb": {"mute": False}}))
        assert client.get("mute") == "0"


def test_files_that_it_has_not_read_or_cannot_read_are_not_lost(start_daemon):
    daemon = start_daemon()
    upload(daemon, numbered_show(1))
    daemon.stop()
    state = daemon.state_dir
    next(state.glob("scenes/scene-*")).write_text("a damaged scene")
    (state / "presets/Apart.yaml").write_text("a damaged preset")
    (state / "presets/sound 2.0.yaml").write_text("format: 9\n")
    daemon = start_daemon()
    show = contents(download(daemon))
    assert sorted(bool(scene["reverbs"]) for scene in show["scenes"]) == [False, True, True]

    (state / "presets/Added.yml").write_text("decay: 7\n")
    (state / "presets/in all.yaml").write_text("decay: 6\n")
    answer = upload(daemon, numbered_show(2))
    kept = {item["name"]: item["decay"] for item in contents(backup_in(answer, daemon))["presets"]}
    assert (kept["Added"], kept["in all"]) == (7, 6)
    assert answer.count("set aside") == 2
    assert {b"a damaged scene", b"a damaged preset", b"format: 9\n"} <= {*files_in(state).values()}
    assert names(contents(download(daemon)), "presets") == [
        "in all", "sound 2.0", "sound 2.1", "sound 2.2"]


def test_ten_backups_are_kept_and_none_twice(daemon):
    for number in (*range(1, 13), 11, 12, 12):
        before = download(daemon)
        assert backup_in(upload(daemon, numbered_show(number, 2)), daemon) == before
    backups = files_in(daemon.state_dir / "backups")
    assert set(backups) == {f"show-{number}.yaml" for number in range(4, 14)}
    assert len(set(backups.values())) == 10


@contextmanager
def slow_upload(daemon, file, status=200):
    """The disk takes for as long as the block does. Gives the answer's future."""
    with ThreadPoolExecutor() as pool, open(daemon.state_dir / ".locks/upload.lock") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        answer = pool.submit(upload, daemon, file, status)
        wait_until(lambda: b"being stored" in fetch(daemon.port, ROUTE).body)
        yield answer


def test_what_clients_do_during_an_upload_is_refused_or_kept(start_daemon, tmp_path):
    daemon = start_daemon(config="reverbs: {reverb: {}}")
    upload(daemon, numbered_show(1))
    with daemon.connect() as player, daemon.connect() as editor, daemon.connect() as saver:
        with slow_upload(daemon, numbered_show(2)) as answer:
            player.ok("scenes/next")
            player.ok("gain -9")
            editor.socket.sendall(b"scenes/delete \"cue 1.0\"\n")
            saver.socket.sendall(b"save late\n")
            wait_until(lambda: len(player.ok("scenes")) == 2)
            (tmp_path / "ffdnd.yaml").write_text(TWO)
            daemon.process.send_signal(signal.SIGHUP)
            player.ok("panic")
        assert "another show was uploaded" in editor.read_line()
        assert saver.read_line() == "OK"
    backup = contents(backup_in(answer.result(), daemon))
    assert (backup["scene"], backup["reverbs"]["reverb"]["gain"]) == ("cue 1.2", -9)
    assert len(backup["scenes"]) == 3

    daemon.wait_for_log("reloaded")
    file = download(daemon)
    show = contents(file)
    assert names(show, "scenes") == ["cue 2.0", "cue 2.1", "cue 2.2"] and show["scene"] == "cue 2.1"
    assert names(show, "presets") == ["in all", "late", "sound 2.0", "sound 2.1", "sound 2.2"]
    assert show["reverbs"]["reverb"]["decay"] == 1.002 and "drums" in show["reverbs"]
    assert show["reverbs"]["reverb"]["muted_by_panic"]
    daemon.stop()
    assert download(start_daemon(config=TWO)) == file


def test_an_upload_waits_for_a_reload(start_daemon, tmp_path):
    daemon = start_daemon(config="reverbs: {reverb: {}}")
    config = tmp_path / "ffdnd.yaml"
    config.unlink()
    os.mkfifo(config)
    daemon.process.send_signal(signal.SIGHUP)
    file = show_file(presets=[{"name": "new"}], reverbs={"reverb": {}, "drums": {"decay": 7}})
    with socket.create_connection(("127.0.0.1", daemon.port), PATIENCE) as connection:
        with config.open("w") as slow_file:
            connection.sendall(post_header(ROUTE, len(file)) + file)
            assert contents(download(daemon))["presets"] == []
            slow_file.write(TWO)
        assert connection.recv(12) == b"HTTP/1.1 200"
    with daemon.connect() as client:
        assert client.get("drums/decay") == "7"
        client.ok("preset new")


def test_a_stop_during_an_upload_keeps_both_shows(start_daemon):
    daemon = start_daemon()
    upload(daemon, numbered_show(1))
    with daemon.connect() as client, slow_upload(daemon, numbered_show(2)):
        client.ok("gain -9")
        daemon.process.terminate()
        daemon.wait_for_log("stopping")
    daemon.process.wait(PATIENCE)  # A second signal would end it at once.
    daemon.stop()
    backup = contents((daemon.state_dir / "backups/show-3.yaml").read_bytes())
    assert backup["reverbs"]["reverb"] == {"preset": "hall", "decay": 1.001, "gain": -9}
    assert contents(download(start_daemon()))["reverbs"]["reverb"]["decay"] == 1.002


def test_an_edit_that_waited_for_a_failed_upload_is_saved(start_daemon):
    daemon = start_daemon()
    upload(daemon, numbered_show(1))
    (daemon.state_dir / "presets/sound 2.2.yaml").mkdir()
    with daemon.connect() as editor, daemon.connect() as player:
        with slow_upload(daemon, numbered_show(2), 500) as answer:
            player.ok("gain -9")
            editor.socket.sendall(b"scenes/save added\n")
            wait_until(lambda: len(player.ok("scenes")) == 4)
        assert "nothing has changed" in answer.result()
        assert editor.read_line() == "OK"
    file = download(daemon)
    assert "added" in names(contents(file), "scenes")
    wait_until(lambda: saved_sound(daemon.state_dir)["gain"] == -9)
    daemon.kill()
    assert download(start_daemon()) == file
    assert not [*daemon.state_dir.rglob(".upload*")]


@pytest.mark.parametrize("config", ["reverbs: {reverb: {}}", "reverbs: {drums: {}}"])
def test_a_directory_that_two_daemons_use_takes_no_upload(start_daemon, config):
    first = start_daemon()
    upload(first, numbered_show(1))
    second = start_daemon(config=config)
    with second.connect() as client:
        client.ok("save theirs")
    for daemon in (second, first):
        assert "its own --state-dir" in upload(daemon, numbered_show(2), 409)
    with second.connect() as client:
        client.ok("scenes/save theirs")
    second.stop()
    assert "another program has changed the scenes" in upload(first, numbered_show(2), 500)
    show = contents(download(start_daemon()))
    assert "theirs" in names(show, "presets") and "theirs" in names(show, "scenes")
