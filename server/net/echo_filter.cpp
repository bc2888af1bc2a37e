#include "server/net/echo_filter.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <iterator>
#include <type_traits>
#include <utility>

namespace ffdn {
namespace {

/// A person may well pick the value that was just sent, but hardly this often in a row.
constexpr std::ptrdiff_t in_a_row = 3;
/// A switch has two values, so two people who both use it repeat each other all the time.
constexpr std::ptrdiff_t in_a_row_for_a_switch = 10;
constexpr std::size_t most_values = 128;
constexpr std::size_t most_sockets = 16;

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

void EchoFilter::note_feedback(const Message& message, const Sender& author,
                               NetClock::time_point now) {
    if (first_address_.empty()) first_address_ = message.address;
    append(addresses_[message.address].feedback, {now, fingerprint(message.arguments), author});
}

void EchoFilter::note_answer(const Message& message, const Sender& asker,
                             NetClock::time_point now) {
    append(addresses_[message.address].answers, {now, fingerprint(message.arguments), asker});
}

bool EchoFilter::is_echo(const IncomingSet& set, bool is_subscriber) {
    Socket& socket = socket_of(set.sender);
    const bool echo = judge(set, socket, is_subscriber);
    socket.has_echoed |= echo;
    if (!echo) socket.last_meant_set = set.time;
    return echo;
}

bool EchoFilter::judge(const IncomingSet& set, Socket& socket, bool is_subscriber) {
    const auto address = addresses_.find(set.message.address);
    if (address == addresses_.end()) return false;
    auto& [feedback, answers] = address->second;
    const auto came_back = [&](const Sent& sent) {
        return std::ranges::count(sent.returned_by, set.sender) > 0;
    };
    const auto is_repeated = [&, value = fingerprint(set.message.arguments)](const Sent& sent) {
        return set.time <= sent.time + longest_echo_delay && sent.value == value &&
               !came_back(sent);
    };
    const auto find_in = [&](Values& values) {
        const auto found = std::ranges::find_if(values, is_repeated);
        return found != values.end() ? &*found : nullptr;
    };
    Sent* repeated = find_in(feedback);
    // From a socket that echoes, the older comes back first, and would be the first to run out.
    Sent* answer = find_in(answers);
    if (repeated == nullptr ||
        (socket.known_to_echo_since && answer != nullptr && answer->time < repeated->time)) {
        repeated = answer;
    }
    if (repeated == nullptr) return false;
    if (repeated->returned_by.size() < most_sockets) repeated->returned_by.push_back(set.sender);

    // The feedback that went before it, from the newest back.
    const auto earlier = std::make_reverse_iterator(
        std::ranges::lower_bound(feedback, repeated->time, {}, &Sent::time));
    const auto run_of = [&](const auto& condition) {
        return std::find_if_not(earlier, feedback.rend(), condition) - earlier;
    };

    std::optional<NetClock::time_point>& known_since = socket.known_to_echo_since;
    const auto returned_for_others =
        run_of([&](const Sent& sent) { return came_back(sent) && sent.author != set.sender; });
    const bool has_habit =
        returned_for_others >= (set.is_switch ? in_a_row_for_a_switch : in_a_row);
    if (set.is_read_only || (has_habit && !known_since)) known_since = set.time;
    if (known_since) {
        const auto let_go = [since = *known_since, &came_back](const Sent& sent) {
            return sent.time > since && !came_back(sent);
        };
        return run_of(let_go) < in_a_row;
    }

    if (!is_subscriber || set.looks_meant || repeated->author == set.sender) return false;
    if (earlier != feedback.rend()) return std::all_of(earlier, feedback.rend(), came_back);
    // This is the first value here. A program that echoes would have begun before now, unless
    // this is the first of all. But to drop a value that the address still has costs no press.
    return socket.last_meant_set < repeated->time &&
           (socket.has_echoed || address->first == first_address_ || set.is_present_value);
}

std::vector<std::string> EchoFilter::sent_since(const std::string& address,
                                                NetClock::time_point since) const {
    std::vector<std::string> values;
    const auto found = addresses_.find(address);
    if (found == addresses_.end()) return values;
    for (const Values* kind : {&found->second.feedback, &found->second.answers}) {
        for (const Sent& sent : *kind) {
            if (sent.time >= since) values.push_back(sent.value);
        }
    }
    return values;
}

EchoFilter::Socket& EchoFilter::socket_of(const Sender& sender) {
    const auto found = std::ranges::find(sockets_, sender, &Socket::sender);
    if (found != sockets_.end()) return *found;
    // A script that sends each set from a new port must not push out a socket that echoes.
    if (sockets_.size() == most_sockets) {
        sockets_.erase(std::ranges::min_element(sockets_, {}, &Socket::has_echoed));
    }
    return sockets_.emplace_back(Socket{sender});
}

/// Some values that are too old to come back stay, since they show who sent them back.
void EchoFilter::append(Values& values, Sent sent) {
    while (values.size() >= most_values ||
           (std::ssize(values) > in_a_row_for_a_switch &&
            values[in_a_row_for_a_switch].time + longest_echo_delay < sent.time)) {
        values.pop_front();
    }
    values.push_back(std::move(sent));
}

}  // namespace ffdn
