// All MIDI controllers as one control surface: the configured and the learnt rows, programs, and
// feedback. It has no ports and no clock. For the control thread.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/control/midi_request.hpp"
#include "server/midi/latch_trial.hpp"
#include "server/midi/learning.hpp"
#include "server/midi/mapping.hpp"
#include "server/midi/nrpn.hpp"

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
    /// For when a device has gone. Events don't say where they came from, so it is every pedal.
    void release_pedals();

    /// Lets time pass. Call it after receiving all that came in that time.
    void advance(double seconds);

    /// Sends what has changed, until `send` returns false for lack of room. An event that comes
    /// back within `echo_seconds` is taken for an echo, and does nothing.
    void send_feedback(const std::function<bool(const MidiEvent&)>& send, double echo_seconds);
    /// The next feedback holds every value, for a controller that has just come.
    void forget_shown();

    /// Throws a Refusal if the request can't be carried out.
    void check(const MidiRequest& request);
    void carry_out(const MidiRequest& request);
    /// The rows at work for one reverb, as `bindings` answers them.
    std::vector<std::vector<Argument>> binding_lines(std::size_t reverb);

    /// What waits for a control, or nothing.
    [[nodiscard]] std::string learning() const { return learning_ ? learning_->subject() : ""; }
    /// A sentence on how the last lesson ended, or on what this one still needs.
    [[nodiscard]] const std::string& learn_result() const { return learn_result_; }
    [[nodiscard]] std::uint32_t binding_changes() const { return binding_changes_; }

    /// Keeps the buttons that were learnt for a preset working.
    void rename_preset(const std::string& name, const std::string& new_name);

    /// Throws a Refusal if a row names this scene, and would stop working.
    void check_scene_rename(const std::string& name);

    [[nodiscard]] const LearntMidi& learnt() const { return learnt_; }
    /// Whether `learnt` has changed since the last call.
    bool take_learnt_change();

private:
    struct TimedEvent {
        MidiEvent event;
        double seconds_left;
        /// The time that `advance` reports next had passed before this one's began.
        bool is_new = true;

        /// Whether its time is up.
        bool advance(double seconds) {
            if (!std::exchange(is_new, false)) seconds_left -= seconds;
            return seconds_left <= 0;
        }
    };

    std::vector<MidiMapping>& mappings();
    bool is_panic(const MidiEvent& event);
    bool ends_hold(const MidiEvent& event);
    bool take_echo(const MidiEvent& event);
    void note_echo(const MidiEvent& event, bool came_back);
    void hold_possible_bank(const MidiEvent& event);
    void play_possible_banks();
    void select_bank(const MidiEvent& event);
    void load_program(const MidiEvent& event);
    void recall_program(const MidiEvent& event);

    // In surface_lessons.cpp.
    void change_row(const MidiRequest& request);
    void check_forget(const MidiRequest& request);
    void forget(const MidiRequest& request);
    void report(const std::string& result);
    void cancel_lesson();
    void follow_lesson(double seconds);
    void bind(MidiBinding row);
    void end_trial(const MidiControl& control);
    bool passes_trial(const MidiEvent& event);
    void note_learnt_change();

    Controller& controller_;
    MidiConfiguration configuration_;
    LearntMidi learnt_;
    bool learnt_has_changed_ = false;
    std::vector<MidiMapping> mappings_;
    /// Rows that went while their pedal was down.
    std::vector<MidiMapping> unreleased_;
    bool mappings_are_stale_ = true;
    std::uint32_t binding_changes_ = 0;
    std::optional<MidiLearning> learning_;
    std::string learn_result_;
    std::vector<std::pair<MidiControl, LatchTrial>> trials_;
    NrpnDetector nrpn_;
    double now_ = 0;
    std::vector<TimedEvent> echoes_;
    /// Events of learnt controls that are a bank select instead, if a program follows them.
    std::vector<TimedEvent> possible_banks_;
    /// The last values of CC 0 and CC 32 that selected a bank, for each channel.
    std::array<std::array<std::uint8_t, 2>, 16> banks_{};
};

}  // namespace ffdn
