#include "server/midi/mapping.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/parameters/utf8.hpp"
#include "server/common/event_log.hpp"
#include "server/control/controller.hpp"

namespace ffdn {
namespace {

constexpr int top_of_7_bits = 127;
constexpr int top_of_14_bits = 16383;
/// As much as one step of `step`.
constexpr double encoder_step = 0.01;
/// A fader this near its value has hold of it, though it never crossed it.
constexpr double pickup_reach = 1.5 / top_of_7_bits;
/// An encoder's message seldom holds more clicks, so a greater number is feedback that came back.
constexpr int most_usual_clicks = 8;

int encoder_steps(int value, MidiEncoding encoding) {
    switch (encoding) {
        case MidiEncoding::twos_complement: return value < 64 ? value : value - 128;
        case MidiEncoding::offset: return value - 64;
        case MidiEncoding::sign_down: return value < 64 ? value : 64 - value;
        case MidiEncoding::sign_up: break;
    }
    return value < 64 ? -value : value - 64;
}

MidiEvent::Kind event_kind(const MidiControl& control) {
    if (control.kind == MidiControl::Kind::program) return MidiEvent::Kind::program;
    return control.kind == MidiControl::Kind::note ? MidiEvent::Kind::note : MidiEvent::Kind::cc;
}

bool has_number(const MidiControl& control, int number) {
    return number == control.number ||
           (control.kind == MidiControl::Kind::cc14 && number == control.number + midi_pair_offset);
}

}  // namespace

bool comes_from(const MidiEvent& event, const MidiControl& control) {
    return event.kind == event_kind(control) && has_number(control, event.number) &&
           (control.channel == 0 || control.channel == event.channel);
}

bool overlap(const MidiControl& one, const MidiControl& other) {
    return event_kind(one) == event_kind(other) &&
           (has_number(one, other.number) || has_number(other, one.number)) &&
           (one.channel == 0 || other.channel == 0 || one.channel == other.channel);
}

bool displaces(const MidiBinding& learnt, const MidiBinding& other, const AddressTree& tree) {
    return overlap(learnt.control, other.control) ||
           (is_same_address(learnt.to, other.to, tree) &&
            std::ranges::equal(learnt.value, other.value, {}, fold_case, fold_case));
}

MidiMapping::MidiMapping(MidiBinding binding, const AddressTree& tree, bool is_learnt)
    : binding_(std::move(binding)),
      target_(find_midi_target(binding_, tree)),
      is_learnt_(is_learnt),
      channel_(static_cast<std::uint8_t>(std::max(binding_.control.channel, 1))) {}

void MidiMapping::play(const MidiEvent& event, Controller& controller) {
    if (std::exchange(channel_, event.channel) != event.channel) shown_.reset();
    const bool was_down = is_down_;
    const bool is_press = take_press(event);
    was_released_ |= is_button() && !target_.is_latching && was_down && !is_down_;
    switch (target_.mode.value_or(MidiMode::press)) {
        case MidiMode::absolute:
        case MidiMode::pickup: return move(event, controller);
        case MidiMode::relative:
            return turn(encoder_steps(event.value, binding_.encoding), controller);
        case MidiMode::hold:
            if (!is_press && is_down_ == was_down) return;
            return send(target_.message_at(is_down_ ? 1 : 0, controller), controller);
        default:
            if (is_press) press(controller);
    }
}

void MidiMapping::press(Controller& controller) {
    send(target_.mode ? target_.message_at(is_lit(controller) ? 0 : 1, controller)
                      : Message{target_.address, {binding_.value.begin(), binding_.value.end()}},
         controller);
    // A latching switch is not answered: a late echo would be one more press, and so on for ever.
    if (target_.is_latching && target_.kind != MidiTarget::Kind::command) {
        shown_ = level(controller);
    }
}

void MidiMapping::release(Controller& controller) {
    if (is_held()) send(target_.message_at(0, controller), controller);
    is_down_ = false;
}

bool MidiMapping::is_meant(const MidiEvent& event) const {
    // To mistake a real release for an echo would leave a switch on for good.
    if (is_held()) return event.value == 0;
    if (may_echo_) return false;
    if (target_.mode != MidiMode::relative) return was_relit_;
    return std::abs(encoder_steps(event.value, binding_.encoding)) <= most_usual_clicks;
}

void MidiMapping::overhear(const MidiEvent& event) {
    take_press(event);
    take_position(event);
}

/// Some pedals send the same value with each press, and no release. A fader that passes the middle
/// presses once.
bool MidiMapping::take_press(const MidiEvent& event) {
    const bool is_cc = event.kind == MidiEvent::Kind::cc;
    const bool was_down = std::exchange(is_down_, event.is_down());
    const bool repeats = std::exchange(last_value_, event.value) == event.value;
    return target_.is_latching || (is_down_ && (!is_cc || !was_down || repeats));
}

/// A high part counts at once, and sets the low one to zero. Until a low part has been seen, it
/// spans the whole range by itself. Many faders send it only when it changes, so after a restart a
/// low part may come first, and that tells no position.
std::optional<double> MidiMapping::take_position(const MidiEvent& event) {
    const bool is_low_part = event.number != binding_.control.number;
    has_low_part_ |= is_low_part;
    if (!is_low_part) high_part_ = event.value;
    if (!high_part_) return std::nullopt;
    if (!has_low_part_) return static_cast<double>(*high_part_) / top_of_7_bits;
    return static_cast<double>(*high_part_ * 128 + (is_low_part ? event.value : 0)) /
           top_of_14_bits;
}

void MidiMapping::move(const MidiEvent& event, Controller& controller) {
    if (event.kind == MidiEvent::Kind::note && event.value == 0) return;
    const std::optional<double> taken = take_position(event);
    if (!taken) return;
    const double position = *taken;
    // A motor fader that reports where it was sent must not round the value.
    const bool is_at_an_end = position == 0 || position == 1;
    if (was_told_ && !is_at_an_end && shown_ == std::lround(position * top())) return;
    if (target_.mode == MidiMode::pickup && !picks_up(position, controller)) return;

    if (target_.kind == MidiTarget::Kind::preset) {
        choose_preset(position, controller);
    } else {
        send(target_.message_at(position, controller), controller);
    }
    left_at_ = target_.position(controller);
    // The hand that moves a fader is not answered: a motor would pull against it.
    shown_ = level(controller);
    was_told_ = false;
}

void MidiMapping::choose_preset(double position, Controller& controller) {
    const std::vector<std::string> names = presets_in_order(controller, target_.reverb);
    const auto last = static_cast<double>(names.size() - 1);
    const auto index = static_cast<std::size_t>(std::lround(position * last));
    const ReverbState& state = controller.reverbs()[target_.reverb];
    // To load a preset again, as the fader moves within its part, would cut the tail each time.
    const bool is_playing =
        state.setlist.empty() ? names.at(index) == state.preset : state.setlist_place == index + 1;
    if (is_playing) return;
    load_preset_at(controller, target_.reverb, index,
                   [this](const Reply& reply) { note_reply(reply); });
}

bool MidiMapping::picks_up(double position, const Controller& controller) {
    const double now = target_.position(controller);
    const double before = std::exchange(fader_, position).value_or(position);
    if (left_at_ != now) left_at_.reset();
    return left_at_ || std::abs(position - now) <= pickup_reach ||
           (before < now) != (position < now);
}

void MidiMapping::turn(int steps, Controller& controller) {
    if (steps == 0) return;
    if (!target_.step_address.empty()) return send({target_.step_address, {steps}}, controller);
    // Whole numbers may lie further apart than a step, and each click must count.
    const double now = target_.position(controller);
    double position = now + steps * encoder_step;
    while (position > 0 && position < 1 &&
           target_.value_at(position, controller) == target_.value_at(now, controller)) {
        position += std::copysign(encoder_step, steps);
    }
    send(target_.message_at(position, controller), controller);
}

void MidiMapping::send(const Message& message, Controller& controller) {
    // No address that can be mapped holds its reply back.
    controller.execute(
        {&message, 1}, Dialect::osc, [this](const Reply& reply) { note_reply(reply); },
        "MIDI " + describe(binding_.control));
}

void MidiMapping::note_reply(const Reply& reply) const {
    if (!reply.refusal) return;
    const std::string line = "refused MIDI " + describe(binding_.control) + " to " +
                             target_.address + ": " + reply.refusal->what();
    event_log().report(EventKind::refused_command, line, line);
}

int MidiMapping::top() const {
    return binding_.control.kind == MidiControl::Kind::cc14 ? top_of_14_bits : top_of_7_bits;
}

bool MidiMapping::is_lit(const Controller& controller) const {
    if (target_.mode) return target_.position(controller) >= 0.5;
    if (target_.kind == MidiTarget::Kind::parameter) {
        return target_.value(controller) == target_.pressed;
    }
    const SceneList& scenes = controller.scenes().list;
    const std::string playing = target_.kind == MidiTarget::Kind::scene
                                    ? scenes.name_at(scenes.current())
                                    : controller.reverbs()[target_.reverb].preset;
    return fold_case(playing) == fold_case(binding_.value.front());
}

int MidiMapping::level(const Controller& controller) const {
    if (is_button()) return is_lit(controller) ? top() : 0;
    // The middle of a range is 64, whichever way the arithmetic has rounded it.
    return static_cast<int>(std::lround(target_.position(controller) * top() + 1e-6));
}

std::vector<MidiEvent> MidiMapping::feedback(const Controller& controller) {
    const MidiControl& control = binding_.control;
    if (target_.kind == MidiTarget::Kind::command || control.kind == MidiControl::Kind::program) {
        return {};
    }
    const int now = level(controller);
    // Many buttons darken their own LED when they are let go.
    const bool needs_light = std::exchange(was_released_, false) && now != 0;
    const bool is_new = std::exchange(shown_, now) != now;
    if (!is_new && !needs_light) return {};
    was_relit_ = !is_new;
    was_told_ = true;
    const auto event = [&](int number, int value) {
        return MidiEvent{event_kind(control), channel_, static_cast<std::uint8_t>(number),
                         static_cast<std::uint8_t>(value)};
    };
    if (control.kind != MidiControl::Kind::cc14) return {event(control.number, now)};
    high_part_ = now / 128;
    return {event(control.number, now / 128), event(control.number + midi_pair_offset, now % 128)};
}

}  // namespace ffdn
