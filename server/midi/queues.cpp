#include "server/midi/queues.hpp"

#include <array>
#include <atomic>

#include <boost/lockfree/spsc_queue.hpp>

namespace ffdn {
namespace {

constexpr std::size_t slots_per_channel = 2 * 128 + 1;

/// A channel's programs share one slot, since only the last one counts.
std::size_t slot_of(const MidiEvent& event) {
    const std::size_t number = event.kind == MidiEvent::Kind::program ? 0 : event.number;
    return (event.channel - 1) * slots_per_channel + static_cast<std::size_t>(event.kind) * 128 +
           number;
}

/// In a slot: the control was released before it took this value.
constexpr std::uint32_t released_before = 1U << 31;

/// 0 stands for an empty slot.
std::uint32_t packed(const MidiEvent& event) {
    return static_cast<std::uint32_t>(event.kind) << 24 | event.channel << 16 | event.number << 8 |
           event.value;
}

MidiEvent unpacked(std::uint32_t bits) {
    bits &= ~released_before;
    return {static_cast<MidiEvent::Kind>(bits >> 24), static_cast<std::uint8_t>(bits >> 16),
            static_cast<std::uint8_t>(bits >> 8), static_cast<std::uint8_t>(bits)};
}

}  // namespace

struct MidiQueues::Parts {
    boost::lockfree::spsc_queue<MidiEvent> input{capacity};
    boost::lockfree::spsc_queue<MidiEvent> output{capacity};
    std::array<std::atomic<std::uint32_t>, 16 * slots_per_channel> spilled{};
    std::atomic<bool> has_spilled = false;
};

MidiQueues::MidiQueues() : parts_(std::make_unique<Parts>()) {}
MidiQueues::~MidiQueues() = default;

void MidiQueues::push_input(const MidiEvent& event) noexcept {
    std::atomic<std::uint32_t>& slot = parts_->spilled[slot_of(event)];
    // What follows a release may be only the echo of the press, so it must not replace it.
    const std::uint32_t before = slot.exchange(0);
    const bool keeps_release = before != 0 && unpacked(before).value == 0 && event.value != 0;
    if (!keeps_release && parts_->input.push(event)) return;
    slot = packed(event) | (keeps_release ? released_before : 0);
    parts_->has_spilled = true;
}

std::optional<MidiEvent> MidiQueues::pop_output() noexcept {
    MidiEvent event;
    return parts_->output.pop(event) ? std::optional(event) : std::nullopt;
}

void MidiQueues::take_input(const std::function<void(const MidiEvent&)>& receive) {
    MidiEvent event;
    for (std::size_t taken = 0; taken < capacity && parts_->input.pop(event); ++taken) {
        receive(event);
    }
    if (!parts_->has_spilled.exchange(false)) return;
    for (std::atomic<std::uint32_t>& slot : parts_->spilled) {
        if (slot == 0) continue;
        // What is queued may be older, and must not come after it.
        if (parts_->input.read_available() > 0) {
            parts_->has_spilled = true;
            return;
        }
        const std::uint32_t bits = slot.exchange(0);
        if ((bits & released_before) != 0) receive(unpacked(bits & ~0xffU));
        if (bits != 0) receive(unpacked(bits));
    }
}

bool MidiQueues::push_output(const MidiEvent& event) noexcept { return parts_->output.push(event); }

}  // namespace ffdn
