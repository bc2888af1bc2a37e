// What the control thread shares with the JACK client that has the MIDI ports. Clients come and go,
// one at a time, and this outlives them.
#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <utility>

#include "server/midi/port_request.hpp"
#include "server/midi/queues.hpp"

namespace ffdn {

class JackMidiLink {
public:
    /// Nothing closes the ports.
    void set_request(std::optional<MidiPortRequest> request) {
        const std::scoped_lock lock(mutex_);
        request_ = std::move(request);
    }
    [[nodiscard]] std::optional<MidiPortRequest> request() const {
        const std::scoped_lock lock(mutex_);
        return request_;
    }

    MidiQueues queues;
    std::atomic<bool> is_open = false;
    /// Whether anything is connected to the output.
    std::atomic<bool> has_listener = false;
    /// Raised when something is connected to the output, and lowered by the control thread.
    std::atomic<bool> has_new_listener = false;
    /// The same, when something is disconnected from the input or the ports close.
    std::atomic<bool> has_lost_source = false;

private:
    mutable std::mutex mutex_;
    std::optional<MidiPortRequest> request_;
};

}  // namespace ffdn
