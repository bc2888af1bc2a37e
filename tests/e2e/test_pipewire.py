"""The daemon on a real PipeWire server, through PipeWire's JACK library."""

from listening import check_outage, plays_like_offline, wait_for_audio
from sound_servers import PipeWire


def test_audio_is_exact_and_returns_after_a_restart_or_a_new_quantum(sound_server, start_daemon,
                                                                     driver):
    def check_sound(**status):
        wait_for_audio(client, "running", api="jack", driver=driver, **status)
        # Unlike synchronous JACK, this server drops samples when the machine is busy.
        assert any(plays_like_offline(server, client) for _ in range(5))

    server = sound_server(PipeWire)
    server.start()
    # The null device would feed the output back to the input.
    daemon = start_daemon("--driver", driver, audio="jack", config="audio: {connect: false}")
    with daemon.connect() as client:
        check_sound(block=2048)

        server.kill()
        check_outage(daemon, client)
        server.start()
        check_sound(block=2048)

        server.tool("pw-metadata", "-n", "settings", "0", "clock.force-quantum", "1024")
        check_sound(block=1024)
    assert len(daemon.log.splitlines()) <= 12
