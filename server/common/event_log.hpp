// What happened while nobody was there. Each event is one line of the log, a repeat is counted and
// told later, and the recent ones are kept for clients. For the control thread.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ffdn {

/// Each kind has its own share of the log and of memory, so a flood of one hides no other.
enum class EventKind : std::uint8_t {
    howl,
    limiting,
    xrun,
    overload,
    panic,
    resume,
    muted_start,
    partial_recall,
    refused_command,
    unknown_address,
    bad_packet,
    refused_sender,
};

/// In the order of the kinds. Clients and metrics show these, so they never change.
inline constexpr auto event_kind_names = std::to_array<std::string_view>(
    {"howl", "limiting", "xrun", "overload", "panic", "resume", "muted_start", "partial_recall",
     "refused_command", "unknown_address", "bad_packet", "refused_sender"});

constexpr std::string_view name_of(EventKind kind) {
    return event_kind_names.at(static_cast<std::size_t>(kind));
}

using EventClock = std::chrono::steady_clock;

/// One thing that has happened, once or more.
struct Event {
    EventKind kind{};
    /// Of the last time. It is printable, and of bounded length.
    std::string text{};
    std::uint64_t count = 0;
    EventClock::time_point last{};
};

class EventLog {
public:
    /// For each kind: how many different events are kept, and how many new ones are logged in a
    /// burst. After that it is one a minute, and the rest are counted together.
    static constexpr std::size_t most_of_a_kind = 20;

    /// An event with the `kind` and `subject` of an earlier one is a repeat, even if its `text` has
    /// other figures. The subject is never shown. `times` is for what is noticed in batches.
    /// Panic and resume tell of one state, and overload of another. Their lines keep their order,
    /// and a change is logged at once, so that the last line is the one that holds.
    void report(EventKind kind, std::string_view subject, std::string_view text,
                std::uint64_t times = 1, EventClock::time_point now = EventClock::now()) noexcept;

    /// Logs the counts that are due. Call it now and then.
    void tick(EventClock::time_point now = EventClock::now()) noexcept;
    /// Logs every count that is still untold.
    void flush(EventClock::time_point now = EventClock::now()) noexcept;

    /// The newest first.
    [[nodiscard]] std::vector<Event> recent() const;
    /// Since the start, with repeats.
    [[nodiscard]] std::uint64_t total(EventKind kind) const;
    [[nodiscard]] std::uint64_t total() const;

private:
    struct Entry {
        Event event{};
        std::string subject{};
        std::uint64_t untold = 0;
        EventClock::time_point told_at{};
        /// How many lines it has had since it was last quiet for long.
        std::size_t lines = 0;

        void add(EventKind kind, std::string text, std::uint64_t times, EventClock::time_point now);
        [[nodiscard]] bool is_due(EventClock::time_point now) const noexcept;
        void tell(EventClock::time_point now) noexcept;
    };
    /// Of a burst, and then one a minute.
    struct Allowance {
        EventClock::time_point whole_again_at{};

        bool take(EventClock::time_point now) noexcept;
    };
    struct Share {
        std::vector<Entry> entries;
        /// Stands for all that came too fast to have entries of their own.
        Entry others;
        Allowance new_entries;
        /// For changes of state. Only the first of the kinds that tell of one state uses these.
        Allowance turns;
        std::string last_subject;
        bool has_turned = false;
        std::uint64_t total = 0;

        /// Null if it is new, and the allowance is used up.
        Entry* entry_for(std::string_view subject, EventClock::time_point now);
    };

    /// The kinds that tell of the same state as this one. None, if it tells of no state.
    std::span<Share> shares_of_state(EventKind kind) noexcept;
    void tell_due(EventKind kind, EventClock::time_point now) noexcept;
    static void tell_in_order(std::span<Share> shares, EventClock::time_point now) noexcept;

    std::array<Share, event_kind_names.size()> shares_{};
};

/// The process has one, as it has one log.
EventLog& event_log();

}  // namespace ffdn
