#include "server/net/sent_log.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <type_traits>
#include <utility>

namespace ffdn {
namespace {

/// A person may well pick the value that was just sent, but hardly this often in a row.
constexpr int streak_of_an_echo = 3;
constexpr std::size_t most_log_entries = 128;
constexpr std::size_t most_sockets_noted = 16;

template <class Item>
void note_socket(std::vector<Item>& items, Item item) {
    if (items.size() == most_sockets_noted) items.erase(items.begin());
    items.push_back(std::move(item));
}

bool is_fader(const Node& node) {
    if (node.parameter == nullptr) return false;
    const Kind kind = node.parameter->kind;
    return kind == Kind::real || kind == Kind::integer || kind == Kind::bands;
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

void SentLog::add_feedback(const Node& node, const Message& message, const LastWrite& write,
                           NetClock::time_point now) {
    Entries& entries = by_address_[message.address].feedback;
    const Sender author = now < write.time + longest_echo_delay ? write.sender : Sender{};
    append(entries, {now, fingerprint(message.arguments), author, write.number,
                     entries.empty() ? last_writable_address_ : std::string()});
    if (!node.is_writable()) return;
    last_writable_address_ = message.address;
    for (Mirror& mirror : mirrors_) {
        mirror.deadline = std::min(mirror.deadline, now + longest_echo_delay);
    }
}

void SentLog::add_answer(const Message& message, NetClock::time_point now) {
    append(by_address_[message.address].answers, {now, fingerprint(message.arguments)});
}

Verdict SentLog::judge(const IncomingSet& set, Ownership ownership) {
    const auto history = by_address_.find(set.message.address);
    if (history == by_address_.end()) return Verdict::deliberate;
    Entries& feedback = history->second.feedback;
    Entries& answers = history->second.answers;
    if (const auto entry = tick_off(feedback, set); entry != feedback.end()) {
        const bool is_in_streak = extend_streak(feedback, entry, set, ownership);
        if (renew_mirror(set)) return Verdict::certain_echo;
        return is_in_streak ? Verdict::likely_echo : Verdict::deliberate;
    }
    if (tick_off(answers, set) != answers.end() && renew_mirror(set)) return Verdict::certain_echo;
    // It has a mind of its own here, so its streak may have been chance.
    for (Entry& entry : feedback) {
        for (Return& earlier : entry.returns) {
            if (earlier.sender == set.sender) earlier.streak = std::min(earlier.streak, 1);
        }
    }
    return Verdict::deliberate;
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

SentLog::Return SentLog::Entry::return_by(const Sender& sender) const {
    const auto found = std::ranges::find(returns, sender, &Return::sender);
    return found != returns.end() ? *found : Return{sender};
}

/// One entry that is too old to come back stays, since it holds the streaks.
void SentLog::append(Entries& entries, Entry entry) {
    while (entries.size() >= most_log_entries ||
           (entries.size() > 1 && entries[1].time + longest_echo_delay < entry.time)) {
        entries.pop_front();
    }
    entries.push_back(std::move(entry));
}

SentLog::Entries::iterator SentLog::tick_off(Entries& entries, const IncomingSet& set) {
    const std::string value = fingerprint(set.message.arguments);
    const auto found = std::ranges::find_if(entries, [&](const Entry& entry) {
        return set.time <= entry.time + longest_echo_delay && entry.value == value &&
               std::ranges::count(entry.returns, set.sender, &Return::sender) == 0;
    });
    if (found != entries.end()) note_socket(found->returns, {set.sender});
    return found;
}

/// Returns whether the sender, which has just sent something back, is a mirror.
bool SentLog::renew_mirror(const IncomingSet& set) {
    std::erase_if(mirrors_, [&](const Mirror& mirror) { return set.time > mirror.deadline; });
    const auto mirror = std::ranges::find(mirrors_, set.sender, &Mirror::sender);
    if (mirror != mirrors_.end()) {
        *mirror = {set.sender};
        return true;
    }
    if (!set.node.is_writable()) note_socket(mirrors_, {set.sender});
    return !set.node.is_writable();
}

/// Returns whether what came back before `entry`, which was just ticked off, makes it an echo.
bool SentLog::extend_streak(Entries& entries, const Entries::iterator& entry,
                            const IncomingSet& set, Ownership ownership) {
    // A client that has changed a value itself, perhaps by a preset, may well put it back.
    const bool has_changed_it =
        set.last_write.sender == set.sender && set.last_write.number != entry->write_number;
    const bool is_own_value = entry->author == set.sender;
    const bool is_first = entry == entries.begin();

    Return before{set.sender, 0, true};
    if (!is_first) {
        before = std::prev(entry)->return_by(set.sender);
    } else if (!entry->address_before.empty() && !has_changed_it) {
        const Entries& neighbours = by_address_.at(entry->address_before).feedback;
        before.streak = neighbours.front().return_by(set.sender).streak;
    }
    const int streak = std::min(before.streak + (is_own_value ? 0 : 1), streak_of_an_echo);
    entry->returns.back() = {set.sender, streak, before.has_missed_none};

    if (has_changed_it) return false;
    if (before.streak == streak_of_an_echo) return true;
    // Until three values have been sent there, all of them must do. That is too little where
    // chance is likely, as with a switch, unless dropping the set leaves the value as it asks.
    if (!before.has_missed_none || is_own_value || ownership < Ownership::likely) return false;
    return set.is_present_value || (!is_first && is_fader(set.node));
}

}  // namespace ffdn
