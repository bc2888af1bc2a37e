// jack_probe CLIENT IN OUT: plays IN into a JACK client's first two inputs, and records as much of
// its outputs to OUT. Both files are raw interleaved stereo floats. It prints a line as it begins.
// Four more words name those ports, where they aren't the daemon's.
#include <array>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

#include <jack/jack.h>

namespace {

constexpr std::size_t channels = 2;
/// Connections take effect a cycle or two after they are made.
constexpr int cycles_to_settle = 8;

struct Probe {
    std::array<jack_port_t*, channels> outputs{};
    std::array<jack_port_t*, channels> inputs{};
    std::vector<float> played;
    std::vector<float> recorded;
    std::atomic<bool> connected = false;
    std::atomic<int> cycles = 0;
    std::atomic<std::size_t> position = 0;
};

int process(jack_nframes_t frames, void* context) {
    Probe& probe = *static_cast<Probe*>(context);
    const bool playing = probe.connected && ++probe.cycles > cycles_to_settle;
    for (std::size_t channel = 0; channel < channels; ++channel) {
        auto* const out = static_cast<float*>(jack_port_get_buffer(probe.outputs[channel], frames));
        auto* const in = static_cast<float*>(jack_port_get_buffer(probe.inputs[channel], frames));
        for (std::size_t frame = 0; frame < frames; ++frame) {
            const std::size_t sample = probe.position + frame * channels + channel;
            const bool within = playing && sample < probe.played.size();
            if (within) probe.recorded[sample] = in[frame];
            out[frame] = within ? probe.played[sample] : 0;
        }
    }
    if (playing) probe.position += frames * channels;
    return 0;
}

bool connect(jack_client_t* client, Probe& probe, const std::string& target,
             const char* const* ports) {
    for (std::size_t channel = 0; channel < channels; ++channel) {
        const std::string in = target + ":" + ports[channel];
        const std::string out = target + ":" + ports[channels + channel];
        if (jack_connect(client, jack_port_name(probe.outputs[channel]), in.c_str()) != 0 ||
            jack_connect(client, out.c_str(), jack_port_name(probe.inputs[channel])) != 0) {
            return false;
        }
    }
    probe.connected = true;
    return true;
}

}  // namespace

int main(int count, char** words) {
    if (count != 4 && count != 8) return 2;
    constexpr std::array daemon_ports{"inport 0", "inport 1", "outport 0", "outport 1"};
    const char* const* ports = count == 8 ? words + 4 : daemon_ports.data();
    std::error_code unreadable;
    const auto bytes =
        static_cast<std::streamsize>(std::filesystem::file_size(words[2], unreadable));
    if (unreadable) return 2;
    Probe probe;
    probe.played.resize(bytes / sizeof(float));
    probe.recorded.resize(probe.played.size());
    std::ifstream(words[2], std::ios::binary)
        .read(reinterpret_cast<char*>(probe.played.data()), bytes);

    jack_client_t* const client = jack_client_open("probe", JackNoStartServer, nullptr);
    if (client == nullptr) return 1;
    for (std::size_t channel = 0; channel < channels; ++channel) {
        const auto port = [&](const std::string& name, JackPortFlags flags) {
            return jack_port_register(client, (name + std::to_string(channel)).c_str(),
                                      JACK_DEFAULT_AUDIO_TYPE, flags, 0);
        };
        probe.outputs[channel] = port("out_", JackPortIsOutput);
        probe.inputs[channel] = port("in_", JackPortIsInput);
    }
    jack_set_process_callback(client, process, &probe);
    const bool works = jack_activate(client) == 0 && connect(client, probe, words[1], ports);
    if (works) std::puts("playing");
    std::fflush(stdout);
    while (works && probe.position < probe.played.size()) {
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    jack_client_close(client);
    std::ofstream(words[3], std::ios::binary)
        .write(reinterpret_cast<char*>(probe.recorded.data()), bytes);
    return works ? 0 : 1;
}
