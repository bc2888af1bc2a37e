#include "server/midi/learning.hpp"

#include <algorithm>
#include <utility>

#include "server/control/controller.hpp"

namespace ffdn {
namespace {

/// From here on they are commands such as "all notes off", which programs send unasked.
constexpr int first_channel_mode = 120;

bool is_same_control(const MidiEvent& one, const MidiEvent& other) {
    return one.kind == other.kind && one.number == other.number;
}

bool is_bank_select(const MidiEvent& event) {
    return event.kind == MidiEvent::Kind::cc &&
           (event.number == 0 || event.number == midi_pair_offset);
}

/// Whether one move may send both.
bool belongs_with(const MidiEvent& first, const MidiEvent& next) {
    if (first.channel != next.channel) return false;
    if (next.kind == MidiEvent::Kind::program && is_bank_select(first)) return true;
    const bool is_other_half = first.kind == MidiEvent::Kind::cc && next.kind == first.kind &&
                               first.number < 2 * midi_pair_offset &&
                               next.number == (first.number ^ midi_pair_offset);
    return is_other_half || is_same_control(first, next);
}

}  // namespace

MidiLearning::MidiLearning(std::string address) : address_(std::move(address)) {}

bool MidiLearning::hear(const MidiEvent& event) {
    if (heard_.empty()) {
        if (event.kind == MidiEvent::Kind::note && event.value == 0) return false;
        if (event.kind == MidiEvent::Kind::cc && event.number >= first_channel_mode) return false;
    } else if (!belongs_with(heard_.front(), event)) {
        return false;
    }
    const auto known = std::ranges::find_if(
        heard_, [&](const MidiEvent& other) { return is_same_control(event, other); });
    (known != heard_.end() ? *known : heard_.emplace_back()) = event;
    return true;
}

bool MidiLearning::advance(double seconds) {
    seconds_left_ -= seconds;
    // These seconds had passed before the first event came.
    if (!heard_.empty() && !std::exchange(is_listening_, true)) seconds_left_ = seconds_to_listen;
    return seconds_left_ <= 0;
}

MidiControl MidiLearning::control() const {
    using Control = MidiControl::Kind;
    const auto program = std::ranges::find(heard_, MidiEvent::Kind::program, &MidiEvent::kind);
    if (program != heard_.end()) return {Control::program, program->number, program->channel};
    const MidiEvent& first = heard_.front();
    if (heard_.size() > 1) return {Control::cc14, first.number % midi_pair_offset, first.channel};
    return {first.kind == MidiEvent::Kind::note ? Control::note : Control::cc, first.number,
            first.channel};
}

std::optional<MidiBinding> MidiLearning::binding(const Controller& controller) const {
    using Control = MidiControl::Kind;
    const Node* const node = controller.tree().find(address_);
    if (heard_.empty() || node == nullptr) return std::nullopt;
    MidiBinding binding{.control = control(), .to = node->address};
    Control& kind = binding.control.kind;
    const bool is_switch = node->role == Role::value && node->parameter->kind == Kind::toggle;
    if (kind == Control::cc14 && (is_switch || !node->has_value())) kind = Control::cc;
    if (is_switch) binding.mode = MidiMode::toggle;
    if (node->role == Role::preset && (kind == Control::note || kind == Control::program)) {
        binding.value = {controller.reverbs()[node->reverb].preset};
    }
    return binding;
}

}  // namespace ffdn
