#include "server/midi/queues.hpp"

#include <array>
#include <atomic>
#include <utility>

#include <boost/lockfree/spsc_queue.hpp>

namespace ffdn {
namespace {

/// Every controller and note, then the programs, and pitch bend.
constexpr std::size_t slots_per_channel = 2 * 128 + 2;

/// A channel's programs share one slot, since only the last one counts.
std::size_t slot_of(const MidiEvent& event) {
    const auto kind = static_cast<std::size_t>(event.kind);
    return (event.channel - 1) * slots_per_channel +
           (kind < 2 ? kind * 128 + event.number : std::size_t{2} * 128 + kind - 2);
}

/// What is kept of one control's events that did not fit: a release, a press and a release, any of
/// which may be missing. A press may be only the echo of an earlier one, so it replaces no release.
struct alignas(8) Spilled {
    static constexpr std::uint8_t none = 0xFF;

    MidiEvent control{};
    std::array<std::uint8_t, 3> values{none, none, none};
    bool is_used = false;

    void add(const MidiEvent& event) {
        auto& [before, press, after] = values;
        if (event.is_down()) {
            if (after != none) before = std::exchange(after, none);
            press = event.value;
        } else {
            (press == none ? before : after) = event.value;
        }
        control = event;
        is_used = true;
    }

    /// Hands over its events in order, until `take` refuses one. Returns whether all went.
    template <class Take>
    bool drain(const Take& take) {
        for (std::uint8_t& value : values) {
            if (value == none) continue;
            if (!take(MidiEvent{control.kind, control.channel, control.number, value}))
                return false;
            value = none;
        }
        is_used = false;
        return true;
    }
};
static_assert(std::atomic<Spilled>::is_always_lock_free);

}  // namespace

struct MidiQueues::Parts {
    boost::lockfree::spsc_queue<MidiEvent> input{capacity};
    boost::lockfree::spsc_queue<MidiEvent> output{capacity};
    std::array<std::atomic<Spilled>, 16 * slots_per_channel> spilled{};
    std::atomic<bool> has_spilled = false;
};

MidiQueues::MidiQueues() : parts_(std::make_unique<Parts>()) {}
MidiQueues::~MidiQueues() = default;

void MidiQueues::push_input(const MidiEvent& event) noexcept {
    std::atomic<Spilled>& slot = parts_->spilled[slot_of(event)];
    const auto push = [this](const MidiEvent& next) { return parts_->input.push(next); };
    Spilled kept = slot.exchange({});
    if (kept.drain(push) && push(event)) return;
    kept.add(event);
    slot = kept;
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
    for (std::atomic<Spilled>& slot : parts_->spilled) {
        if (!slot.load().is_used) continue;
        // What is queued may be older, and must not come after it.
        if (parts_->input.read_available() > 0) {
            parts_->has_spilled = true;
            return;
        }
        slot.exchange({}).drain([&](const MidiEvent& kept) {
            receive(kept);
            return true;
        });
    }
}

bool MidiQueues::push_output(const MidiEvent& event) noexcept { return parts_->output.push(event); }

}  // namespace ffdn
