// jack_room DB: closes the loop round the daemon's first input and first two outputs, through a
// simulated room that is DB over the gain at which `hall` howls. It starts with a burst of noise,
// and prints the loudspeakers' peak for each 50 ms until it gets SIGTERM.
#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <string>
#include <utility>

#include <jack/jack.h>

#include "tests/support/howl_trials.hpp"

namespace {

using namespace ffdn::test;

struct Loop {
    FeedbackRoom room;
    Signal source;
    std::uint64_t frames_per_line;
    jack_port_t* microphone = nullptr;
    std::array<jack_port_t*, 2> loudspeakers{};
    std::atomic<bool> is_connected{false};
    std::uint64_t frame = 0;
    float peak = 0;
};

int play(jack_nframes_t frames, void* context) {
    Loop& loop = *static_cast<Loop*>(context);
    const auto samples = [&](jack_port_t* port) {
        return static_cast<float*>(jack_port_get_buffer(port, frames));
    };
    float* const heard = samples(loop.microphone);
    std::fill_n(heard, frames, 0.0F);
    if (!loop.is_connected) return 0;
    for (std::size_t first = 0; first < frames; first += FeedbackRoom::block) {
        const std::array played{samples(loop.loudspeakers[0]) + first,
                                samples(loop.loudspeakers[1]) + first};
        for (std::size_t n = 0; n < FeedbackRoom::block; ++n) {
            heard[first + n] = loop.source(loop.frame, 0) + loop.room.microphones()[0][n];
            loop.peak = std::max({loop.peak, std::abs(played[0][n]), std::abs(played[1][n])});
            if (++loop.frame % loop.frames_per_line != 0) continue;
            std::printf("%g\n", static_cast<double>(std::exchange(loop.peak, 0)));
            std::fflush(stdout);
        }
        loop.room.step(played.data());
    }
    return 0;
}

}  // namespace

int main(int count, char** words) {
    if (count != 2) return 2;
    sigset_t ending;
    sigemptyset(&ending);
    sigaddset(&ending, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &ending, nullptr);

    jack_client_t* const client = jack_client_open("room", JackNoStartServer, nullptr);
    if (client == nullptr) return 1;
    const jack_nframes_t rate = jack_get_sample_rate(client);
    const RoomShape shape{.sample_rate = static_cast<double>(rate)};
    // JACK adds a period to the loop.
    RoomShape whole = shape;
    whole.delay_seconds += jack_get_buffer_size(client) / shape.sample_rate;
    Loop loop{FeedbackRoom(shape), quiet_microphones(rate, true), rate / 20};
    loop.room.gain_db =
        howl_limit_db({}, whole) - mean_round_trip_db({}, whole) + std::stod(words[1]);

    const auto port = [&](const char* name, JackPortFlags flags) {
        return jack_port_register(client, name, JACK_DEFAULT_AUDIO_TYPE, flags, 0);
    };
    loop.microphone = port("microphone", JackPortIsOutput);
    loop.loudspeakers = {port("left", JackPortIsInput), port("right", JackPortIsInput)};
    jack_set_process_callback(client, play, &loop);
    loop.is_connected = jack_activate(client) == 0 &&
                        jack_connect(client, "room:microphone", "ffdnd:inport 0") == 0 &&
                        jack_connect(client, "ffdnd:outport 0", "room:left") == 0 &&
                        jack_connect(client, "ffdnd:outport 1", "room:right") == 0;
    int signal = 0;
    if (loop.is_connected) sigwait(&ending, &signal);
    jack_client_close(client);
    return loop.is_connected ? 0 : 1;
}
