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
    tell_if_due(now);
}

void EventLog::Entry::tell_if_due(EventClock::time_point now) noexcept {
    if (lines == 0 || now - told_at >= pauses[std::min(lines, pauses.size()) - 1]) tell(now);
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

EventLog::Entry* EventLog::Share::entry_for(std::string_view subject, EventClock::time_point now) {
    const auto known = std::ranges::find(entries, subject, &Entry::subject);
    if (known != entries.end()) return &*known;

    const EventClock::time_point refilled = std::max(refilled_at, now) + time_for_new_entry;
    if (refilled > now + time_for_new_entry * int{most_of_a_kind}) return nullptr;
    refilled_at = refilled;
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
        if (Entry* entry = share.entry_for(subject.substr(0, longest_text_bytes), now)) {
            return entry->add(kind, std::move(shown), times, now);
        }
        share.others.add(kind, "too many of a kind to list each; the latest: " + shown, times, now);
    } catch (const std::exception&) {
        log::note_lost_line();
    }
}

void EventLog::tick(EventClock::time_point now) noexcept {
    for (Share& share : shares_) {
        for (Entry& entry : share.entries) entry.tell_if_due(now);
        share.others.tell_if_due(now);
    }
}

void EventLog::flush(EventClock::time_point now) noexcept {
    for (Share& share : shares_) {
        for (Entry& entry : share.entries) entry.tell(now);
        share.others.tell(now);
    }
}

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
