#include "server/net/sent_log.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <type_traits>
#include <utility>

namespace ffdn {
namespace {

/// A person may well pick the value that was just sent, but hardly this often in a row.
constexpr int values_of_a_habit = 3;
constexpr std::size_t most_log_entries = 128;
constexpr std::size_t most_sockets_noted = 16;

bool includes(const std::vector<Sender>& sockets, const Sender& socket) {
    return std::ranges::find(sockets, socket) != sockets.end();
}

void note_socket(std::vector<Sender>& sockets, const Sender& socket) {
    if (includes(sockets, socket)) return;
    if (sockets.size() == most_sockets_noted) sockets.erase(sockets.begin());
    sockets.push_back(socket);
}

}  // namespace

std::string fingerprint(const std::vector<Argument>& arguments) {
    std::string text;
    const auto append = [&]<class Type>(const Type& value) {
        if constexpr (std::is_same_v<Type, std::string>) {
            text += value;
        } else if constexpr (std::is_same_v<Type, Opaque>) {
            text += value.tag;
        } else {
            std::array<char, 64> digits{};
            text.append(digits.data(),
                        std::to_chars(digits.data(), digits.data() + digits.size(),
                                      static_cast<float>(value), std::chars_format::fixed)
                            .ptr);
        }
        text += '\0';
    };
    for (const Argument& argument : arguments) std::visit(append, argument);
    return text;
}

void SentLog::add_feedback(const Message& message, const Sender& author, NetClock::time_point now) {
    append(by_address_[message.address].feedback, {now, fingerprint(message.arguments), author});
}

void SentLog::add_answer(const Message& message, NetClock::time_point now) {
    append(by_address_[message.address].answers, {now, fingerprint(message.arguments)});
}

Verdict SentLog::judge(const IncomingSet& set, Ownership ownership) {
    const auto history = by_address_.find(set.message.address);
    if (history == by_address_.end()) return Verdict::deliberate;
    auto& [feedback, answers] = history->second;
    const auto entry = tick_off(feedback, set);
    const bool is_feedback = entry != feedback.end();
    if (!is_feedback && tick_off(answers, set) == answers.end()) return Verdict::deliberate;

    // What was sent after an answer may still be on its way back, so it shows no habit yet.
    const auto is_recent = [&](const Entry& sent) {
        return set.time <= sent.time + longest_echo_delay;
    };
    const Habit habit = habit_before(
        feedback, is_feedback ? entry : std::ranges::find_if(feedback, is_recent), set.sender);
    // Nobody sets a read-only value on purpose.
    if (set.is_read_only || habit.returned_for_others == values_of_a_habit) {
        note_socket(echoers_, set.sender);
    }
    if (includes(echoers_, set.sender)) {
        // UDP loses a value now and then. Once several in a row stay away, the echoing has ended.
        const bool still_echoes = habit.returned > 0 || habit.sent == 0 || set.is_read_only;
        return still_echoes ? Verdict::certain_echo : Verdict::deliberate;
    }
    // Without proof, a client keeps the right to repeat its own value, or to undo its own change.
    if (!is_feedback || entry->author == set.sender || set.last_writer == set.sender) {
        return Verdict::deliberate;
    }
    const bool has_missed_none = habit.returned == habit.sent && ownership >= Ownership::likely;
    return has_missed_none ? Verdict::likely_echo : Verdict::deliberate;
}

bool SentLog::has_other_than(const Message& value, NetClock::time_point since) const {
    const auto history = by_address_.find(value.address);
    if (history == by_address_.end()) return false;
    const auto has_other = [&, print = fingerprint(value.arguments)](const Entries& entries) {
        return std::ranges::any_of(entries, [&](const Entry& entry) {
            return entry.time > since && entry.value != print;
        });
    };
    return has_other(history->second.feedback) || has_other(history->second.answers);
}

/// A few entries that are too old to come back stay, since they show the sockets' habits.
void SentLog::append(Entries& entries, Entry entry) {
    while (entries.size() >= most_log_entries ||
           (std::cmp_greater(entries.size(), values_of_a_habit) &&
            entries[values_of_a_habit].time + longest_echo_delay < entry.time)) {
        entries.pop_front();
    }
    entries.push_back(std::move(entry));
}

SentLog::Entries::iterator SentLog::tick_off(Entries& entries, const IncomingSet& set) {
    const std::string value = fingerprint(set.message.arguments);
    const auto found = std::ranges::find_if(entries, [&](const Entry& entry) {
        return set.time <= entry.time + longest_echo_delay && entry.value == value &&
               !includes(entry.returned_by, set.sender);
    });
    if (found != entries.end()) note_socket(found->returned_by, set.sender);
    return found;
}

SentLog::Habit SentLog::habit_before(const Entries& entries, Entries::const_iterator end,
                                     const Sender& sender) {
    Habit habit;
    for (; end != entries.begin() && habit.sent < values_of_a_habit; ++habit.sent) {
        const Entry& entry = *--end;
        if (!includes(entry.returned_by, sender)) continue;
        ++habit.returned;
        if (entry.author != sender) ++habit.returned_for_others;
    }
    return habit;
}

}  // namespace ffdn
