// Times a MIDI controller's move, from a JACK port through a real daemon to the first sample that
// it changes. Usage: midi_bench PATH_OF_FFDND
#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include <fcntl.h>
#include <jack/jack.h>
#include <jack/midiport.h>

#include "tests/bench/child.hpp"

namespace ffdn {
namespace {

using namespace std::chrono_literals;

constexpr int rate = 48000;
constexpr int period = 128;
constexpr std::size_t moves = 200;
constexpr double longest_ms = 10 + 1000.0 * period / rate;

/// Controller 2 redesigns the tail first. The mix follows in the same setup or a later one, and
/// can be seen at once on a steady dry signal, while the tail is turned down.
constexpr const char* configuration = R"(
audio: {api: jack, connect: false}
control: {port: 0}
reverbs: {reverb: {mix: 0, late: -60}}
midi:
  map:
    - {cc: 1, to: mix, range: [0.5, 0]}
    - {cc: 2, to: decay, range: [2, 4]}
    - {cc: 2, to: mix, range: [0.5, 0]}
)";

template <class Condition>
void wait_for(const char* failure, const Condition& holds) {
    const auto deadline = std::chrono::steady_clock::now() + 30s;
    while (!holds()) {
        require(std::chrono::steady_clock::now() < deadline, failure);
        std::this_thread::sleep_for(5ms);
    }
}

/// One client before the daemon and one after it, since a loop in the graph would add a period.
class Rig {
public:
    Rig() {
        midi_ =
            jack_port_register(source_.get(), "midi", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, 0);
        out_ =
            jack_port_register(source_.get(), "out", JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0);
        in_ = jack_port_register(sink_.get(), "in", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
        jack_set_process_callback(source_.get(), play, this);
        jack_set_process_callback(sink_.get(), listen, this);
        require(jack_activate(source_.get()) == 0 && jack_activate(sink_.get()) == 0,
                "JACK refuses the clients");
        for (const auto& ends :
             {std::pair("source:midi", "ffdnd:midi_in"), std::pair("source:out", "ffdnd:inport 0"),
              std::pair("ffdnd:outport 0", "sink:in")}) {
            wait_for("the daemon's ports didn't come",
                     [&] { return jack_connect(source_.get(), ends.first, ends.second) == 0; });
        }
    }

    /// In milliseconds of the server's clock.
    double time_move(int controller) {
        wait_for("the output didn't settle", [this] { return steady_frames_ > rate / 20; });
        is_up_ = !is_up_;
        has_changed_ = false;
        move_ = controller << 8 | (is_up_ ? 127 : 0);
        wait_for("a move didn't sound", [this] { return has_changed_.load(); });
        return 1000.0 * (changed_at_ - moved_at_) / rate;
    }

private:
    using Client = std::unique_ptr<jack_client_t, decltype(&jack_client_close)>;

    static Client open(const char* name) {
        Client client(jack_client_open(name, JackNoStartServer, nullptr), jack_client_close);
        require(client != nullptr, "JACK refuses a client");
        return client;
    }

    static int play(jack_nframes_t frames, void* context) {
        Rig& rig = *static_cast<Rig*>(context);
        std::fill_n(static_cast<float*>(jack_port_get_buffer(rig.out_, frames)), frames, 0.25F);
        void* const buffer = jack_port_get_buffer(rig.midi_, frames);
        jack_midi_clear_buffer(buffer);
        if (const int move = rig.move_.exchange(0); move != 0) {
            const std::array<jack_midi_data_t, 3> bytes{0xB0,
                                                        static_cast<jack_midi_data_t>(move >> 8),
                                                        static_cast<jack_midi_data_t>(move)};
            jack_midi_event_write(buffer, 0, bytes.data(), bytes.size());
            rig.moved_at_ = jack_last_frame_time(rig.source_.get());
        }
        return 0;
    }

    static int listen(jack_nframes_t frames, void* context) {
        Rig& rig = *static_cast<Rig*>(context);
        const auto* const samples = static_cast<float*>(jack_port_get_buffer(rig.in_, frames));
        for (jack_nframes_t frame = 0; frame < frames; ++frame) {
            if (samples[frame] > 0 && std::abs(samples[frame] - rig.level_) < 1e-5F) {
                ++rig.steady_frames_;
                continue;
            }
            rig.level_ = samples[frame];
            rig.steady_frames_ = 0;
            if (rig.has_changed_) continue;
            rig.changed_at_ = jack_last_frame_time(rig.sink_.get()) + frame;
            rig.has_changed_ = true;
        }
        return 0;
    }

    jack_port_t* midi_ = nullptr;
    jack_port_t* out_ = nullptr;
    jack_port_t* in_ = nullptr;
    bool is_up_ = true;
    float level_ = 0;
    std::atomic<int> move_ = 0;
    std::atomic<int> steady_frames_ = 0;
    std::atomic<bool> has_changed_ = false;
    std::atomic<jack_nframes_t> moved_at_ = 0;
    std::atomic<jack_nframes_t> changed_at_ = 0;
    Client source_ = open("source");
    Client sink_ = open("sink");
};

bool time_moves(Rig& rig, int controller, const char* name) {
    std::vector<double> times(moves);
    for (double& time : times) time = rig.time_move(controller);
    std::ranges::sort(times);
    const double most = times[moves * 95 / 100 - 1];
    std::printf(
        "A MIDI move of %s begins to sound after %.1f ms (median); 95%% within %.1f ms "
        "(at most %.1f), all within %.1f ms\n",
        name, times[moves / 2], most, longest_ms, times.back());
    return most <= longest_ms;
}

bool time_daemon(const char* program, const std::string& folder) {
    const std::string server = "ffdn-bench-" + std::to_string(getuid());
    setenv("JACK_DEFAULT_SERVER", server.c_str(), 1);
    setenv("JACK_NO_AUDIO_RESERVATION", "1", 1);
    const std::string file = folder + "/ffdnd.yaml";
    std::ofstream(file) << configuration;
    jack_set_error_function([](const char*) {});

    // In synchronous mode no sample is dropped, which would look like a change.
    const Child jackd([&] {
        dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
        execlp("jackd", "jackd", "--silent", "-n", server.c_str(), "-r", "-S", "-t", "2000", "-d",
               "dummy", "-r", std::to_string(rate).c_str(), "-p", std::to_string(period).c_str(),
               nullptr);
    });
    wait_for("jackd didn't start", [] {
        jack_client_t* const client = jack_client_open("probe", JackNoStartServer, nullptr);
        return client != nullptr && jack_client_close(client) == 0;
    });
    const Child daemon([&] {
        execl(program, program, "--config", file.c_str(), "--state-dir", folder.c_str(),
              "--log-level", "error", nullptr);
    });
    Rig rig;
    const bool mix_is_quick = time_moves(rig, 1, "mix");
    return time_moves(rig, 2, "decay") && mix_is_quick;
}

}  // namespace
}  // namespace ffdn

int main(int argc, char** argv) try {
    ffdn::require(argc == 2, "usage: midi_bench PATH_OF_FFDND");
    std::string folder = std::filesystem::temp_directory_path() / "ffdn-bench-XXXXXX";
    ffdn::require(mkdtemp(folder.data()) != nullptr, "can't make a state directory");
    const bool met = ffdn::time_daemon(argv[1], folder);
    std::filesystem::remove_all(folder);
    return met ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
