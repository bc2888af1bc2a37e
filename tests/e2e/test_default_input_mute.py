"""The mute for a default input, which may be a microphone, is never taken for the user's own."""

from listening import noise, wait_for_audio
from sound_servers import Jack
from test_reload import reload
from test_storage import saved_sound

NAMED_INPUT = "audio: {input: system}"


def test_it_is_not_saved_but_the_users_own_mute_is(jack, start_daemon):
    def mute_at_start(config, then=None):
        daemon = start_daemon(audio=None, config=config)
        with daemon.connect() as client:
            wait_for_audio(client, "running", api="jack")
            mute = client.get("mute")
            client.ok(then or "ping")
        daemon.stop()
        return mute, saved_sound(daemon.state_dir).get("mute")

    assert mute_at_start("") == ("1", None)
    assert mute_at_start(NAMED_INPUT) == ("0", None)
    assert mute_at_start("", then="mute on") == ("1", True)
    assert mute_at_start(NAMED_INPUT) == ("1", True)


def test_mute_off_counts_before_the_device_is_there(sound_server, start_daemon):
    jack = sound_server(Jack)
    daemon = start_daemon(audio=None, config="reverbs: {vocals: {}, drums: {}}")
    with daemon.connect() as client:
        client.ok("drums/mute off")
        jack.start()
        wait_for_audio(client, "running", api="jack")
        assert (client.get("vocals/mute"), client.get("drums/mute")) == ("1", "0")


def test_a_reload_ends_it_or_brings_it_as_a_start_would(jack, start_daemon):
    two = "reverbs: {reverb: {mix: 0}, added: {mix: 0}}"
    daemon = start_daemon(audio=None, config="reverbs: {reverb: {mix: 0}}")
    with daemon.connect() as client:
        def mutes_after(config):
            assert "not reloaded" not in reload(daemon, config)
            client.ok("sync")
            wait_for_audio(client, "running", api="jack")
            return client.get("reverb/mute"), client.get("added/mute")

        wait_for_audio(client, "running", api="jack")
        assert mutes_after(two) == ("1", "1")
        assert "added/mute off" in daemon.log
        assert not jack.play(noise(4800)).any()
        client.ok("added/mute on")
        assert mutes_after(f"{NAMED_INPUT}\n{two}") == ("0", "1")
        assert jack.play(noise(12000)).any()
        client.ok("added/mute off")
        assert mutes_after(two) == ("1", "0")


def test_a_lock_on_mute_neither_stops_it_nor_keeps_it(jack, start_daemon):
    config = "reverbs: {reverb: {mix: 0, limits: {mute: off}}}"
    daemon = start_daemon(audio=None, config=config)
    with daemon.connect() as client:
        wait_for_audio(client, "running", api="jack")
        for command in ["mute on", "panic", "resume"]:
            client.ok(command)
        assert "not reloaded" not in reload(daemon, config)
        assert not jack.play(noise(4800)).any()
        client.ok("mute off")
        assert jack.play(noise(12000)).any()
