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
    const bool is_very_first = std::exchange(is_empty_, false);
    append(by_address_[message.address].feedback,
           {now, fingerprint(message.arguments), author, is_very_first});
}

void SentLog::add_answer(const Message& message, NetClock::time_point now) {
    append(by_address_[message.address].answers, {now, fingerprint(message.arguments)});
}

Verdict SentLog::judge(const IncomingSet& set, Ownership ownership) {
    Socket& socket = socket_of(set.sender);
    const auto history = by_address_.find(set.message.address);
    const Verdict verdict = history == by_address_.end()
                                ? Verdict::deliberate
                                : judge(set, history->second, socket, ownership);
    if (verdict == Verdict::deliberate) socket.last_deliberate_set = set.time;
    socket.has_echoed |= verdict != Verdict::deliberate;
    return verdict;
}

Verdict SentLog::judge(const IncomingSet& set, History& history, Socket& socket,
                       Ownership ownership) {
    auto& [feedback, answers] = history;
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
    socket.is_proved |= set.is_read_only || habit.returned_for_others == values_of_a_habit;
    if (socket.is_proved) {
        // UDP loses a value now and then. Once several in a row stay away, the echoing has ended.
        const bool still_echoes = habit.returned > 0 || habit.sent == 0 || set.is_read_only;
        return still_echoes ? Verdict::certain_echo : Verdict::deliberate;
    }

    // Without proof, a client keeps the right to repeat its own value, or to undo its own change.
    const bool is_own =
        !is_feedback || entry->author == set.sender || set.last_writer == set.sender;
    if (is_own || ownership < Ownership::likely) return Verdict::deliberate;
    bool is_echo = habit.returned == habit.sent;
    if (habit.sent == 0) {
        // This address shows no habit yet, so the others stand in for it. Of a socket that has let
        // them all pass, only a set that asks for no new value is dropped: above all a preset's
        // name, which would wipe the edits.
        is_echo = socket.last_deliberate_set < entry->time &&
                  (socket.has_echoed || entry->is_very_first || set.is_present_value);
    }
    return is_echo ? Verdict::likely_echo : Verdict::deliberate;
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

SentLog::Socket& SentLog::socket_of(const Sender& sender) {
    const auto found = std::ranges::find(sockets_, sender, &Socket::sender);
    if (found != sockets_.end()) return *found;
    // A script that sends each set from a new port must not push out a socket that echoes.
    if (sockets_.size() == most_sockets_noted) {
        sockets_.erase(std::ranges::min_element(sockets_, {}, &Socket::is_proved));
    }
    return sockets_.emplace_back(Socket{sender});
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
    if (found != entries.end() && found->returned_by.size() < most_sockets_noted) {
        found->returned_by.push_back(set.sender);
    }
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
