#include "server/midi/trace.hpp"

#include <initializer_list>

namespace ffdn {
namespace {

using Values = std::bitset<128>;

/// A potentiometer at rest flickers over fewer steps.
constexpr int least_travel = 4;
/// An encoder that is spun sends several clicks in one message.
constexpr int most_clicks = 15;

Values set_of(std::initializer_list<int> members) {
    Values values;
    for (const int member : members) values.set(member);
    return values;
}

/// The values that mean so many clicks or fewer, in any encoding.
Values clicks_up_to(int most) {
    Values values;
    for (int clicks = 1; clicks <= most; ++clicks) {
        values |= set_of({clicks, 64 - clicks, 64 + clicks, 128 - clicks});
    }
    return values;
}

bool is_within(const Values& values, const Values& allowed) { return (values & ~allowed).none(); }

}  // namespace

void MidiTrace::add(const MidiEvent& event, double now) {
    if (messages == 0) {
        first = event;
        began = now;
    }
    repeats |= messages > 0 && event.value == last.value;
    ++messages;
    if (clicks_up_to(1)[event.value]) ++single_clicks;
    values.set(event.value);
    last = event;
    ended = now;
}

MidiGesture MidiTrace::gesture() const {
    using enum MidiGesture;
    if (first.kind == MidiEvent::Kind::program) return tap;
    const MidiGesture moved = span() >= least_travel ? travel : nudge;
    if (is_nrpn || first.kind == MidiEvent::Kind::bend) return moved;

    const bool is_on_and_off = values.count() == 2 && values[0] && has_pressed();
    if (first.kind == MidiEvent::Kind::note || is_on_and_off ||
        is_within(values, set_of({0, 127}))) {
        return messages == 1 ? stroke : tap;
    }
    if (is_pair) return moved;
    if (is_within(values, clicks_up_to(repeats ? most_clicks : 1))) return turn;
    // A hard spin may send any value, but most of a turn is still single clicks.
    if (repeats && single_clicks > 2 && 2 * single_clicks >= messages) return turn;
    if (moved == travel || messages == static_cast<int>(values.count())) return moved;
    return values.count() == 1 && has_pressed() ? tap : jitter;
}

int MidiTrace::span() const {
    int lowest = 0;
    int highest = 127;
    while (lowest < highest && !values[lowest]) ++lowest;
    while (highest > lowest && !values[highest]) --highest;
    return highest - lowest;
}

bool MidiTrace::has_pressed() const {
    return first.kind != MidiEvent::Kind::cc || (values >> 64).any();
}

std::optional<MidiEncoding> MidiTrace::encoding() const {
    using enum MidiEncoding;
    if (!repeats) return std::nullopt;
    if (values[1] && values[127]) return twos_complement;
    if (values[65] && values[63]) return offset;
    if (values[1] && values[65]) return first.value < 64 ? sign_down : sign_up;
    return std::nullopt;
}

}  // namespace ffdn
