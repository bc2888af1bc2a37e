// A JACK client with only the MIDI ports, for when the audio is elsewhere. A thread of its own
// waits for the server. For the control thread.
#pragma once

#include <atomic>
#include <thread>

namespace ffdn {

class JackMidiLink;

class JackMidiClient {
public:
    explicit JackMidiClient(JackMidiLink& link);

    /// While it is wanted, it keeps a client open, and the audio can't open one.
    void set_wanted(bool is_wanted) { is_wanted_ = is_wanted; }

private:
    void serve(const std::stop_token& stop);

    JackMidiLink& link_;
    std::atomic<bool> is_wanted_ = false;
    bool has_warned_ = false;
    /// Last. Its end waits for as long as a server stays frozen.
    std::jthread thread_;
};

}  // namespace ffdn
