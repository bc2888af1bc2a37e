"""Scenes and uploads on a disk that fills up, and in a daemon that is killed.

FFDN_KILLS sets how many kills there are, for a longer run.
"""

import os
import random
import subprocess
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from pathlib import Path

import pytest

from harness import FFDND, run, wait_until
from shows import ROUTE, contents, download, names, numbered_show, recording, show_file, upload
from test_show_file import files_in
from test_storage import saved_sound
from web import fetch

KILLS = int(os.environ.get("FFDN_KILLS", 15))


def test_a_full_or_read_only_disk_refuses_an_upload_and_takes_an_edit_back(start_daemon, tmp_path):
    (tmp_path / "state").mkdir()
    mount = 'mount -t tmpfs -o size=256k tmpfs "$0" && exec "$@"'
    small_disk = ["unshare", "--map-root-user", "--mount", "sh", "-c", mount, tmp_path / "state"]
    if subprocess.run([*small_disk, "true"]).returncode != 0:
        pytest.skip("no mount namespace for a small disk")
    daemon = start_daemon(prefix=small_disk)
    disk = Path(f"/proc/{daemon.process.pid}/root{daemon.state_dir}")
    upload(daemon, numbered_show(1))
    show, files = download(daemon), files_in(disk)

    def check_all_is_refused(cause):
        assert cause in upload(daemon, numbered_show(2), 500)
        with daemon.connect() as client:
            for edit in ("save new", 'delete "cue 1.1"', 'rename "cue 1.0" x', 'move "cue 1.0" 3'):
                (refusal,) = client.send("scenes/" + edit)
                assert refusal.startswith("ERR failed") and cause in refusal
        assert download(daemon) == show

    # The disk has room for all but the last of these recordings.
    large = show_file([{"name": f"{n}", "reverbs": {"reverb": {"recording": f"r{n}"}}}
                       for n in range(3)], recordings={f"r{n}": recording(n) for n in range(3)})
    assert "No space left" in upload(daemon, large, 500)
    with pytest.raises(OSError, match="No space"):
        (disk / "filler").write_bytes(bytes(1 << 20))
    check_all_is_refused("No space left")
    (disk / "filler").unlink()
    assert files_in(disk) == files

    def remount(mode):
        command = ["nsenter", "--target", str(daemon.process.pid), "--user", "--mount",
                   "--preserve-credentials", "mount", "-o", f"remount,bind,{mode}",
                   daemon.state_dir]
        wait_until(lambda: subprocess.run(command).returncode == 0)
    remount("ro")
    check_all_is_refused("Read-only")
    remount("rw")
    upload(daemon, numbered_show(2))


def kill_during(daemon, work, wait):
    """Returns what `work` gives."""
    with ThreadPoolExecutor() as pool:
        result = pool.submit(work)
        try:
            wait(result)
        finally:
            daemon.kill()
        return result.result()


def test_kills_lose_no_scene_that_was_saved(start_daemon):
    chance = random.Random(1)
    saved, doubtful, seeds = {}, {}, iter(range(2, 10 ** 6))

    def save_scenes():
        try:
            for seed in seeds:
                name = f"cue{seed % 12}"
                client.ok(f"seed {seed}")
                doubtful[name] = seed
                client.ok(f"scenes/save {name}")
                saved[name] = doubtful.pop(name)
        except OSError:
            pass

    for kill in range(KILLS + 1):
        daemon = start_daemon("--set", "lines=2")
        found = {scene["name"]: scene["reverbs"]["reverb"]["seed"]
                 for scene in contents(download(daemon))["scenes"]}
        assert found in (saved, saved | doubtful), kill
        saved, doubtful = found, {}
        with daemon.connect() as client:
            kill_during(daemon, save_scenes, lambda _: time.sleep(chance.uniform(0, 0.05)))
    assert saved


def test_kills_leave_each_upload_whole_or_absent(start_daemon, environment, tmp_path):
    chance = random.Random(2)
    state, journal = tmp_path / "state", tmp_path / "state" / ".upload"
    reference = start_daemon(state_dir=tmp_path / "reference")
    daemon = start_daemon()
    wait_until(lambda: saved_sound(state))
    before = download(daemon)
    moments = Counter()

    def send():
        try:
            return fetch(daemon.port, ROUTE, method="POST", body=after).status
        except (OSError, HTTPException):
            return None

    def journal_size():
        try:
            return journal.stat().st_size
        except FileNotFoundError:
            return -1

    def wait_for_a_moment(result):
        """In turn: while the drafts are written, just after the commit, and after the answer."""
        while not result.done() and journal_size() < (0, 1, 10 ** 9)[kill % 3]:
            pass
        time.sleep(chance.random() ** 3 * 0.004)

    for kill in range(KILLS):
        upload(reference, numbered_show(kill + 1, 12))
        after = download(reference)
        status = kill_during(daemon, send, wait_for_a_moment)
        moment = "answered" if status else ("idle", "drafting", "committed")[
            min(journal_size(), 1) + 1]
        moments[moment] += 1
        if moment == "committed":
            files = files_in(state)
            run(FFDND, "--check", "--state-dir", state, env=environment)
            assert files_in(state) == files

        daemon = start_daemon()
        found = download(daemon)
        assert status in (200, None) and "yaml" not in daemon.log
        assert found in {"drafting": [before], "idle": [before, after]}.get(moment, [after]), kill
        assert found == before or before in files_in(state / "backups").values()
        assert len(names(contents(found), "presets")) == len([*state.glob("presets/*")])
        assert not [*state.rglob(".upload*")]
        before = found
    print("kills by their moment:", dict(moments))
    assert moments["answered"] > 0
