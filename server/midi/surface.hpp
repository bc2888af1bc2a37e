// All MIDI controllers as one control surface: the configured and the learnt rows, programs, and
// feedback. It has no ports and no clock. For the control thread.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "server/midi/learning.hpp"
#include "server/midi/mapping.hpp"

namespace ffdn {

/// By the name of the reverb in whose state they are kept.
using LearntMidi = std::map<std::string, std::vector<MidiBinding>>;

class MidiSurface {
public:
    /// The controller is not used from here.
    explicit MidiSurface(Controller& controller) : controller_(controller) {}

    /// Call it whenever the controller gets other reverbs, too. It needs no memory.
    void configure(MidiConfiguration configuration, LearntMidi learnt) noexcept;

    void receive(const MidiEvent& event);

    /// Lets time pass. Call it after receiving all that came in that time.
    void advance(double seconds);

    /// Sends what has changed, until `send` returns false for lack of room. An event that comes
    /// back within `echo_seconds` is taken for an echo, and does nothing.
    void send_feedback(const std::function<bool(const MidiEvent&)>& send, double echo_seconds);
    /// The next feedback holds every value, for a controller that has just come.
    void forget_shown();

    void learn(const std::string& address);
    /// Stops waiting for this address, or else unbinds what was learnt for it.
    void forget(const std::string& address);
    /// The address that waits for a control, or nothing.
    [[nodiscard]] std::string learning() const { return learning_ ? learning_->address() : ""; }

    /// Keeps the buttons that were learnt for a preset working.
    void rename_preset(const std::string& name, const std::string& new_name);

    [[nodiscard]] const LearntMidi& learnt() const { return learnt_; }
    /// Whether `learnt` has changed since the last call.
    bool take_learnt_change();

private:
    struct Echo {
        MidiEvent event;
        double seconds_left;
        /// The time that `advance` reports next had passed before it was sent.
        bool is_new = true;
    };

    std::vector<MidiMapping>& mappings();
    bool is_panic(const MidiEvent& event);
    bool take_echo(const MidiEvent& event);
    void load_program(const MidiEvent& event);
    void bind(const MidiBinding& binding);
    void note_learnt_change();

    Controller& controller_;
    MidiConfiguration configuration_;
    LearntMidi learnt_;
    bool learnt_has_changed_ = false;
    std::vector<MidiMapping> mappings_;
    bool mappings_are_stale_ = true;
    std::optional<MidiLearning> learning_;
    std::vector<Echo> echoes_;
    bool program_was_refused_ = false;
};

}  // namespace ffdn
