// The MIDI ports on the ALSA sequencer. They connect to the wanted ports whenever those appear.
// For the control thread: the sequencer is in the kernel, and is opened non-blocking.
#pragma once

#include <functional>
#include <memory>

#include "server/midi/event.hpp"
#include "server/midi/port_request.hpp"

namespace ffdn {

class Sequencer {
public:
    /// Throws std::runtime_error with the cause.
    explicit Sequencer(MidiPortRequest request);
    ~Sequencer();

    [[nodiscard]] const MidiPortRequest& request() const;
    /// Takes another `connect`. The client's name stays.
    void reconnect(MidiPortRequest request);

    /// Hands over what has come, but a bounded number of events.
    void take_input(const std::function<void(const MidiEvent&)>& receive);
    /// False if there is no room.
    bool send(const MidiEvent& event);
    /// Whether anything is connected to the output.
    [[nodiscard]] bool has_listener() const;
    /// Whether something has been connected to the output since the last call.
    bool take_new_listener();
    /// Whether something has been disconnected from the input since the last call.
    bool take_lost_source();

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace ffdn
