// One row of the map at work: it turns its control's events into messages, and tells the control
// where its value stands. For the control thread.
#pragma once

#include <optional>
#include <vector>

#include "server/midi/event.hpp"
#include "server/midi/target.hpp"

namespace ffdn {

/// Whether the event comes from this control.
bool comes_from(const MidiEvent& event, const MidiControl& control);

/// Whether some event could come from both.
bool overlap(const MidiControl& one, const MidiControl& other);

/// A control moves one thing, and a thing has one control. Buttons with different values, such as
/// one for each preset, are different things.
bool displaces(const MidiBinding& learnt, const MidiBinding& other, const AddressTree& tree);

class MidiMapping {
public:
    /// Throws a Refusal if the row doesn't suit its address.
    MidiMapping(MidiBinding binding, const AddressTree& tree, bool is_learnt);

    [[nodiscard]] const MidiBinding& binding() const { return binding_; }
    [[nodiscard]] const MidiTarget& target() const { return target_; }
    [[nodiscard]] bool is_learnt() const { return is_learnt_; }
    /// Whether it acts on presses, and not on a position or on clicks.
    [[nodiscard]] bool is_button() const {
        return !target_.mode || target_.mode == MidiMode::toggle || target_.mode == MidiMode::hold;
    }
    /// Whether its value waits for the button's release.
    [[nodiscard]] bool is_held() const { return target_.mode == MidiMode::hold && is_down_; }

    /// Carries out an event of its control.
    void play(const MidiEvent& event, Controller& controller);
    /// Only notes where the control is.
    void overhear(const MidiEvent& event);
    /// For a button whose release will never come.
    void release(Controller& controller);

    /// What brings the control up to date. Empty if it is, and for a command or a program.
    [[nodiscard]] std::vector<MidiEvent> feedback(const Controller& controller);
    /// The next feedback is sent even if nothing has changed.
    void forget_shown() {
        shown_.reset();
        may_echo_ = true;
    }
    /// Notes whether its last feedback came back.
    void note_echo(bool came_back) { may_echo_ = came_back; }
    /// Whether an event that equals recent feedback is the player's all the same.
    [[nodiscard]] bool is_meant(const MidiEvent& event) const;

private:
    [[nodiscard]] int top() const;
    [[nodiscard]] int level(const Controller& controller) const;
    [[nodiscard]] bool is_lit(const Controller& controller) const;
    bool take_press(const MidiEvent& event);
    std::optional<double> take_position(const MidiEvent& event);
    void press(Controller& controller);
    void move(const MidiEvent& event, Controller& controller);
    void choose_preset(double position, Controller& controller);
    bool picks_up(double position, const Controller& controller);
    void turn(int steps, Controller& controller);
    void send(const Message& message, Controller& controller);
    void note_reply(const Reply& reply) const;

    MidiBinding binding_;
    MidiTarget target_;
    bool is_learnt_;
    /// For feedback, where the row takes any channel: the one that it heard last.
    std::uint8_t channel_;

    bool is_down_ = false;
    int last_value_ = 0;
    /// Of a 14-bit pair.
    std::optional<int> high_part_;
    bool has_low_part_ = false;

    /// Where the fader last was, and where it left the value if it had hold of it.
    std::optional<double> fader_;
    std::optional<double> left_at_;

    /// The level that the control is taken to show, and whether feedback put it there.
    std::optional<int> shown_;
    bool was_told_ = false;
    /// Whether a release may have darkened the LED, and whether the last feedback only relit it.
    bool was_released_ = false;
    bool was_relit_ = false;
    bool may_echo_ = true;
};

}  // namespace ffdn
