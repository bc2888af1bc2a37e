// jack_pass_through NAME: the plainest JACK client, with ports named as the daemon's. It copies its
// two inputs to its two outputs until it gets SIGTERM.
#include <algorithm>
#include <array>
#include <csignal>
#include <string>

#include <jack/jack.h>

namespace {

struct Channel {
    jack_port_t* input = nullptr;
    jack_port_t* output = nullptr;
};
using Channels = std::array<Channel, 2>;

int copy_through(jack_nframes_t frames, void* context) {
    for (const Channel& channel : *static_cast<Channels*>(context)) {
        std::copy_n(static_cast<float*>(jack_port_get_buffer(channel.input, frames)), frames,
                    static_cast<float*>(jack_port_get_buffer(channel.output, frames)));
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

    jack_client_t* const client = jack_client_open(words[1], JackNoStartServer, nullptr);
    if (client == nullptr) return 1;
    Channels channels;
    for (std::size_t index = 0; index < channels.size(); ++index) {
        const auto port = [&](const std::string& name, JackPortFlags flags) {
            return jack_port_register(client, (name + std::to_string(index)).c_str(),
                                      JACK_DEFAULT_AUDIO_TYPE, flags, 0);
        };
        channels[index] = {port("inport ", JackPortIsInput), port("outport ", JackPortIsOutput)};
    }
    jack_set_process_callback(client, copy_through, &channels);
    const bool works = jack_activate(client) == 0;
    int signal = 0;
    if (works) sigwait(&ending, &signal);
    jack_client_close(client);
    return works ? 0 : 1;
}
