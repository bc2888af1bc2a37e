#include "server/midi/learning.hpp"

#include <algorithm>
#include <utility>

#include "server/control/address_tree.hpp"
#include "server/midi/nrpn.hpp"

namespace ffdn {
namespace {

using enum MidiEvent::Kind;
using enum MidiGesture;

/// From here on they are commands such as "all notes off", which programs send unasked.
constexpr int first_channel_mode = 120;
/// More than any hand moves at once. It bounds the work in a flood.
constexpr std::size_t most_traces = 256;

/// The rest that ends a plain move or a tap.
constexpr double seconds_of_rest = 0.4;
/// The wait for a release, or for a better candidate than one stray message.
constexpr double seconds_of_doubt = 1.5;

bool are_halves(const MidiEvent& one, const MidiEvent& other) {
    return one.kind == cc && other.kind == cc && one.channel == other.channel &&
           one.number < 2 * midi_pair_offset && other.number == (one.number ^ midi_pair_offset);
}

MidiControl control_of(const MidiEvent& event) {
    using Control = MidiControl::Kind;
    const Control key = event.kind == note ? Control::note : Control::program;
    return {event.kind == cc ? Control::cc : key, event.number, event.channel};
}

}  // namespace

MidiLearning::MidiLearning(MidiBinding wanted, const AddressTree& tree)
    : wanted_(std::move(wanted)) {
    const Node* const node = tree.find(wanted_.to);
    if (node == nullptr || !node->has_value()) return;
    if (node->role == Role::preset) {
        need_ = Need::preset;
    } else {
        need_ = node->parameter->kind == Kind::toggle ? Need::flip : Need::position;
    }
}

std::string MidiLearning::subject() const {
    return wanted_.to + (wanted_.value.empty() ? "" : " " + wanted_.value.front());
}

bool MidiLearning::passes_over(const MidiEvent& event) const {
    return need_ == Need::position && (event.kind != cc || event.value == 0 || event.value == 127);
}

MidiTrace& MidiLearning::trace_of(const MidiEvent& event, bool is_nrpn) {
    const auto found = std::ranges::find_if(traces_, [&](const MidiTrace& trace) {
        return trace.first.kind == event.kind && trace.first.channel == event.channel &&
               trace.first.number == event.number && trace.is_nrpn == is_nrpn;
    });
    if (found != traces_.end()) return *found;
    if (traces_.size() == most_traces) {
        traces_.erase(std::ranges::min_element(traces_, {}, &MidiTrace::ended));
    }
    return traces_.emplace_back(MidiTrace{.first = event, .is_nrpn = is_nrpn});
}

void MidiLearning::drop_controller(int channel, int number) {
    std::erase_if(traces_, [&](const MidiTrace& trace) {
        return trace.first.kind == cc && trace.first.channel == channel &&
               trace.first.number == number;
    });
}

void MidiLearning::hear(const MidiEvent& event, bool is_nrpn) {
    if (event.kind == cc && event.number >= first_channel_mode) return;
    const std::optional<MidiEvent> before = std::exchange(previous_, event);
    // What only led up to this message was no control of its own.
    if (event.kind == program) {
        for (const int bank : {0, midi_pair_offset}) drop_controller(event.channel, bank);
    } else if (is_nrpn) {
        for (const int selector : {98, 99, 100, 101}) drop_controller(event.channel, selector);
        if (NrpnDetector::is_selector(event)) return;
    }

    // A pair is judged by its high part, since the low one runs through all its values at a touch.
    const bool is_pair = !is_nrpn && before && are_halves(*before, event);
    if (is_pair) {
        const MidiEvent& high = event.number < midi_pair_offset ? event : *before;
        trace_of(high, false).is_pair = true;
    }
    const auto pair = std::ranges::find_if(traces_, [&](const MidiTrace& trace) {
        return trace.is_pair && are_halves(trace.first, event);
    });
    if (pair != traces_.end()) {
        pair->ended = now_;
        return drop_controller(event.channel, event.number);
    }
    if (is_pair) drop_controller(event.channel, event.number + midi_pair_offset);

    MidiTrace& trace = trace_of(event, is_nrpn);
    // A key that was down before the lesson began.
    if (event.kind == note && event.value == 0 && trace.messages == 0) return traces_.pop_back();
    trace.add(event, now_);
}

/// How likely it is that this is the control that was meant. At 0 it is none.
int MidiLearning::rank(const MidiTrace& trace) const {
    // Some faders and buttons have a bank's numbers, but their values change.
    if (trace.first.may_select_bank() && trace.span() == 0) return 0;
    switch (trace.gesture()) {
        case travel: return 6 + trace.span();
        case turn: return trace.repeats ? 5 : 1;
        case tap:
        case stroke:
            if (need_ == Need::position || !trace.has_pressed()) return 1;
            return trace.first.kind == program ? 4 : 3;
        case nudge: return 2;
        case jitter: break;
    }
    return 0;
}

bool MidiLearning::is_settled(const MidiTrace& trace) const {
    const MidiGesture gesture = trace.gesture();
    if (gesture == travel && now_ - trace.began >= seconds_of_doubt) return true;
    const bool is_plain = gesture == travel || gesture == tap;
    return now_ - trace.ended >= (is_plain ? seconds_of_rest : seconds_of_doubt);
}

MidiLearning::Verdict MidiLearning::judge(const MidiTrace& trace) const {
    const auto decline = [](std::string reason) { return Verdict{true, {}, std::move(reason)}; };
    const auto wait = [](std::string reason) { return Verdict{false, {}, std::move(reason)}; };
    const auto undecoded = [&](const std::string& what) {
        return decline("that control sends " + what +
                       ", which ffdnd doesn't decode; set it to send a plain controller (CC)");
    };
    if (trace.is_nrpn) return undecoded("NRPN or RPN");
    if (trace.first.kind == bend) return undecoded("pitch bend");

    MidiBinding row = wanted_;
    row.control = control_of(trace.first);
    const std::string name = describe(row.control);
    const MidiGesture gesture = trace.gesture();
    const bool is_button = gesture == tap || gesture == stroke;
    const bool takes_position = need_ == Need::position || need_ == Need::preset;

    if (gesture == turn) {
        if (!takes_position)
            return decline(name + " is an endless encoder, and this needs a button");
        const std::optional<MidiEncoding> encoding = trace.encoding();
        if (!encoding) {
            return wait(name +
                        " may be an endless encoder; turn it a few clicks up, and then down");
        }
        row.mode = MidiMode::relative;
        row.encoding = *encoding;
    } else if (takes_position && !is_button) {
        if (trace.is_pair) row.control.kind = MidiControl::Kind::cc14;
    } else if (need_ == Need::position) {
        // It may be the touch of a fader that has yet to move.
        return wait(name + " is a button, and this needs a fader, a knob or an encoder");
    } else if (gesture == stroke) {
        row.mode = MidiMode::latching;
    } else if (!trace.has_pressed()) {
        return decline(name + " stayed below 64, so it would never count as pressed");
    } else if (need_ == Need::flip) {
        row.mode = MidiMode::toggle;
    } else if (need_ == Need::preset) {
        row.mode = MidiMode::press;
    }
    return {true, std::move(row), "", trace.last};
}

MidiLearning::Verdict MidiLearning::advance(double seconds) {
    now_ += seconds;
    const auto best = std::ranges::max_element(
        traces_, {}, [this](const MidiTrace& trace) { return rank(trace); });
    const bool is_time_up = now_ >= seconds_to_wait;
    Verdict verdict;
    if (best != traces_.end() && rank(*best) > 0 && (is_time_up || is_settled(*best))) {
        verdict = judge(*best);
    } else if (is_time_up) {
        verdict.reason = "no MIDI control has moved";
    }
    verdict.is_over |= is_time_up;
    return verdict;
}

}  // namespace ffdn
