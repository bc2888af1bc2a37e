// Carries events between the audio thread and the control thread. Neither side waits or allocates.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>

#include "server/midi/event.hpp"

namespace ffdn {

class MidiQueues {
public:
    static constexpr std::size_t capacity = 1024;

    MidiQueues();
    ~MidiQueues();

    // For the audio thread.

    /// Of what doesn't fit, each control's last press is kept, with the releases before and after
    /// it. So a flood can't leave a fader half-way or a pedal down, or swallow a tap on panic.
    void push_input(const MidiEvent& event) noexcept;
    std::optional<MidiEvent> pop_output() noexcept;

    // For the control thread.

    /// Hands over at most `capacity` events, and then what was kept of those that did not fit.
    void take_input(const std::function<void(const MidiEvent&)>& receive);
    /// False if there is no room.
    bool push_output(const MidiEvent& event) noexcept;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace ffdn
