// Tells one subscriber's echoes from the sets that it means. For the control thread.
//
// The two are the same bytes, so the filter goes by what the socket has sent back before. The rule
// is under "Echoes" in docs/protocol.md.
#pragma once

#include <chrono>
#include <deque>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "protocol/message.hpp"
#include "server/net/limits.hpp"
#include "server/net/sender.hpp"

namespace ffdn {

/// What comes back later than this is no echo.
inline constexpr std::chrono::seconds longest_echo_delay{1};

struct IncomingSet {
    const Message& message;
    const Sender& sender;
    NetClock::time_point time;
    bool is_read_only;
    bool is_switch;
    /// Whether its address has that value already.
    bool is_present_value;
    /// It takes back its sender's own change, or comes in a bundle beside a new value.
    bool looks_meant;
};

/// The same for equal values in whatever OSC types, since clients convert what they pass on.
std::string fingerprint(const std::vector<Argument>& arguments);

class EchoFilter {
public:
    /// `author` is who set this value.
    void note_feedback(const Message& message, const Sender& author, NetClock::time_point now);
    void note_answer(const Message& message, const Sender& asker, NetClock::time_point now);

    /// Each value that was sent can come back once from each socket. Unless `is_subscriber`, the
    /// sender may be any program on the subscriber's machine, and must first be known to echo.
    bool is_echo(const IncomingSet& set, bool is_subscriber);

    /// The fingerprints of what was sent at that address from that time on.
    [[nodiscard]] std::vector<std::string> sent_since(const std::string& address,
                                                      NetClock::time_point since) const;

private:
    struct Sent {
        NetClock::time_point time;
        std::string value;
        Sender author;
        std::vector<Sender> returned_by{};
    };
    /// From the oldest to the newest.
    using Values = std::deque<Sent>;
    /// Many programs echo only feedback, so an answer that stays away says nothing.
    struct Address {
        Values feedback, answers;
    };
    struct Socket {
        Sender sender;
        std::optional<NetClock::time_point> known_to_echo_since{};
        bool has_echoed = false;
        NetClock::time_point last_meant_set = NetClock::time_point::min();
    };

    bool judge(const IncomingSet& set, Socket& socket, bool is_subscriber);
    Socket& socket_of(const Sender& sender);
    static void append(Values& values, Sent sent);

    std::unordered_map<std::string, Address> addresses_;
    std::string first_address_;
    std::vector<Socket> sockets_;
};

}  // namespace ffdn
