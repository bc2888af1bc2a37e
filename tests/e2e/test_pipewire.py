"""The daemon on a real PipeWire server, through PipeWire's JACK library."""

from listening import check_outage, wait_for_audio, wait_for_exact_response
from sound_servers import PipeWire


def test_audio_is_exact_and_returns_after_a_restart_or_a_new_quantum(sound_server, start_daemon):
    def check_sound(**status):
        wait_for_audio(client, "running", api="jack", **status)
        wait_for_exact_response(server, client)

    server = sound_server(PipeWire)
    server.start()
    # The null device would feed the output back to the input.
    daemon = start_daemon(audio="jack", config="audio: {connect: false}")
    with daemon.connect() as client:
        check_sound(block=2048)

        server.kill()
        check_outage(daemon, client)
        server.start()
        check_sound(block=2048)

        server.tool("pw-metadata", "-n", "settings", "0", "clock.force-quantum", "1024")
        check_sound(block=1024)
    assert len(daemon.lines_not_by_chance) <= 12
