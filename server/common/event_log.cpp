#include "server/common/event_log.hpp"

#include <algorithm>
#include <utility>

#include "core/parameters/utf8.hpp"
#include "server/common/log.hpp"

namespace ffdn {
namespace {

using namespace std::chrono_literals;

/// From an event's first line to its second, and so on. The last one holds from then on.
constexpr auto pauses = std::to_array<std::chrono::seconds>({10s, 1min, 10min, 1h});
constexpr std::chrono::minutes time_for_new_entry{1};
/// Room for the command that opens 16 reverbs with long names.
constexpr std::size_t longest_text_bytes = 1000;

std::string fit_to_show(std::string_view text) {
    std::string whole = log::printable(text.substr(0, longest_text_bytes + 4));
    if (whole.size() <= longest_text_bytes) return whole;
    std::string_view rest = whole;
    while (whole.size() - rest.size() < longest_text_bytes - 4 && take_code_point(rest)) continue;
    return whole.substr(0, whole.size() - rest.size()) + "...";
}

std::int64_t whole_seconds(EventClock::duration time) {
    return std::chrono::round<std::chrono::seconds>(time).count();
}

}  // namespace

void EventLog::Entry::add(EventKind kind, std::string text, std::uint64_t times,
                          EventClock::time_point now) {
    if (untold == 0 && now - event.last >= pauses.back()) lines = 0;
    event = {kind, std::move(text), event.count + times, now};
    untold += times;
}

bool EventLog::Entry::is_due(EventClock::time_point now) const noexcept {
    return untold > 0 &&
           (lines == 0 || now - told_at >= pauses[std::min(lines, pauses.size()) - 1]);
}

void EventLog::Entry::tell(EventClock::time_point now) noexcept {
    if (untold == 0) return;
    const log::Level level =
        event.kind == EventKind::resume ? log::Level::info : log::Level::warning;
    if (lines == 0) {
        log::write(level, event.text);
    } else {
        log::write(level, event.text, " (", untold, untold == 1 ? " more time" : " more times",
                   " in ", whole_seconds(now - told_at), " s, the last ",
                   whole_seconds(now - event.last), " s ago; ", event.count, " in all)");
    }
    untold = 0;
    told_at = now;
    ++lines;
}

bool EventLog::Allowance::take(EventClock::time_point now) noexcept {
    const EventClock::time_point later = std::max(whole_again_at, now) + time_for_new_entry;
    if (later > now + time_for_new_entry * int{most_of_a_kind}) return false;
    whole_again_at = later;
    return true;
}

EventLog::Entry* EventLog::Share::entry_for(std::string_view subject, EventClock::time_point now) {
    const auto known = std::ranges::find(entries, subject, &Entry::subject);
    if (known != entries.end()) return &*known;

    if (!new_entries.take(now)) return nullptr;
    Entry fresh{.subject = std::string(subject)};
    if (entries.size() < most_of_a_kind) return &entries.emplace_back(std::move(fresh));
    Entry& stalest =
        *std::ranges::min_element(entries, {}, [](const Entry& entry) { return entry.event.last; });
    stalest.tell(now);
    stalest = std::move(fresh);
    return &stalest;
}

void EventLog::report(EventKind kind, std::string_view subject, std::string_view text,
                      std::uint64_t times, EventClock::time_point now) noexcept {
    Share& share = shares_[static_cast<std::size_t>(kind)];
    share.total += times;
    try {
        std::string shown = fit_to_show(text);
        subject = subject.substr(0, longest_text_bytes);
        if (Entry* entry = share.entry_for(subject, now)) {
            entry->add(kind, std::move(shown), times, now);
        } else {
            share.others.add(kind, "too many of a kind to list each; the latest: " + shown, times,
                             now);
        }
        if (const std::span<Share> state = shares_of_state(kind); !state.empty()) {
            Share& first = state.front();
            first.has_turned |= first.last_subject != subject;
            first.last_subject = subject;
        }
    } catch (const std::exception&) {
        log::note_lost_line();
    }
    tell_due(kind, now);
}

std::span<EventLog::Share> EventLog::shares_of_state(EventKind kind) noexcept {
    const auto from = [this](EventKind first, std::size_t count) {
        return std::span(shares_).subspan(static_cast<std::size_t>(first), count);
    };
    static_assert(static_cast<int>(EventKind::resume) == static_cast<int>(EventKind::panic) + 1);
    if (kind == EventKind::panic || kind == EventKind::resume) return from(EventKind::panic, 2);
    return from(kind, kind == EventKind::overload ? 1 : 0);
}

void EventLog::tell_due(EventKind kind, EventClock::time_point now) noexcept {
    const std::span<Share> state = shares_of_state(kind);
    const auto tell_if_due = [&](Entry& entry) {
        if (!entry.is_due(now)) return;
        if (state.empty()) entry.tell(now);
        tell_in_order(state, now);
    };
    Share& share = shares_[static_cast<std::size_t>(kind)];
    std::ranges::for_each(share.entries, tell_if_due);
    tell_if_due(share.others);
    if (!state.empty() && state.front().has_turned && state.front().turns.take(now))
        tell_in_order(state, now);
}

void EventLog::tell_in_order(std::span<Share> shares, EventClock::time_point now) noexcept {
    for (;;) {
        Entry* oldest = nullptr;
        const auto consider = [&](Entry& entry) {
            if (entry.untold > 0 && (oldest == nullptr || entry.event.last < oldest->event.last))
                oldest = &entry;
        };
        for (Share& share : shares) {
            share.has_turned = false;
            std::ranges::for_each(share.entries, consider);
            consider(share.others);
        }
        if (oldest == nullptr) return;
        oldest->tell(now);
    }
}

void EventLog::tick(EventClock::time_point now) noexcept {
    for (std::size_t kind = 0; kind < shares_.size(); ++kind)
        tell_due(static_cast<EventKind>(kind), now);
}

void EventLog::flush(EventClock::time_point now) noexcept { tell_in_order(shares_, now); }

std::vector<Event> EventLog::recent() const {
    std::vector<Event> events;
    for (const Share& share : shares_) {
        for (const Entry& entry : share.entries) events.push_back(entry.event);
        if (share.others.event.count > 0) events.push_back(share.others.event);
    }
    std::ranges::sort(events, std::greater(), &Event::last);
    return events;
}

std::uint64_t EventLog::total(EventKind kind) const {
    return shares_.at(static_cast<std::size_t>(kind)).total;
}

std::uint64_t EventLog::total() const {
    std::uint64_t sum = 0;
    for (const Share& share : shares_) sum += share.total;
    return sum;
}

EventLog& event_log() {
    static EventLog events;
    return events;
}

}  // namespace ffdn
