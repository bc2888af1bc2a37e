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

constexpr MidiEvent no_event{.channel = 0};

/// What is kept of one control's events that did not fit. A press may be only the echo of an
/// earlier one, so it must not replace a release.
struct alignas(8) Spilled {
    MidiEvent release = no_event;
    MidiEvent press = no_event;

    bool operator==(const Spilled&) const = default;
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
    const MidiEvent release = slot.exchange({}).release;
    const bool keeps_release =
        event.is_down() && release != no_event && !parts_->input.push(release);
    if (!keeps_release && parts_->input.push(event)) return;
    slot = event.is_down() ? Spilled{keeps_release ? release : no_event, event} : Spilled{event};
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
        if (slot.load() == Spilled{}) continue;
        // What is queued may be older, and must not come after it.
        if (parts_->input.read_available() > 0) {
            parts_->has_spilled = true;
            return;
        }
        const Spilled kept = slot.exchange({});
        if (kept.release != no_event) receive(kept.release);
        if (kept.press != no_event) receive(kept.press);
    }
}

bool MidiQueues::push_output(const MidiEvent& event) noexcept { return parts_->output.push(event); }

}  // namespace ffdn
