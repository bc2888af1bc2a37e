// Tells an echo from a deliberate set, by the values that one subscriber was sent and those that
// its sockets have sent back. For the control thread.
//
// The two are the same bytes, so only a habit can tell them apart: a program that echoes sends back
// every value, and a person hardly ever does. So a set is an echo if it returns a value that was
// just sent, and its socket returned the values before that one too.
#pragma once

#include <chrono>
#include <cstdint>
#include <deque>
#include <string>
#include <unordered_map>
#include <vector>

#include "protocol/message.hpp"
#include "server/net/limits.hpp"
#include "server/net/sender.hpp"

namespace ffdn {

/// What comes back later than this is no echo.
inline constexpr std::chrono::seconds longest_echo_delay{1};

/// A set, with what the daemon knows about its address.
struct IncomingSet {
    const Message& message;
    const Sender& sender;
    bool is_read_only;
    /// Whether its address has that value already.
    bool is_present_value;
    /// Who last set the address, or changed it with a preset.
    Sender last_writer;
    NetClock::time_point time;
};

enum class Verdict : std::uint8_t {
    deliberate,
    /// Its socket has returned every value at this address so far, but those are few.
    likely_echo,
    /// Its socket has proved that it echoes.
    certain_echo,
};

/// The same for equal values in whatever OSC types, since clients convert what they pass on.
std::string fingerprint(const std::vector<Argument>& arguments);

class SentLog {
public:
    /// `author` is who set this value.
    void add_feedback(const Message& message, const Sender& author, NetClock::time_point now);
    /// An answer may be sent back on purpose, to restore it, so its return proves nothing.
    void add_answer(const Message& message, NetClock::time_point now);

    /// Ticks off the value that `set` returns, if any: each comes back once from each socket.
    Verdict judge(const IncomingSet& set, Ownership ownership);

    /// Whether, after `since`, it was sent anything other than this value at its address.
    [[nodiscard]] bool has_other_than(const Message& value, NetClock::time_point since) const;

private:
    struct Entry {
        NetClock::time_point time;
        std::string value;
        Sender author{};
        bool is_very_first = false;
        std::vector<Sender> returned_by{};
    };
    /// From the oldest to the newest.
    using Entries = std::deque<Entry>;

    struct History {
        Entries feedback;
        Entries answers;
    };

    /// What one socket did with the last few values at an address.
    struct Habit {
        int sent = 0;
        int returned = 0;
        /// Those of the returned that it hadn't set itself.
        int returned_for_others = 0;
    };

    struct Socket {
        Sender sender;
        /// It has shown beyond doubt that it echoes.
        bool is_proved = false;
        bool has_echoed = false;
        NetClock::time_point last_deliberate_set = NetClock::time_point::min();
    };

    Socket& socket_of(const Sender& sender);
    static Verdict judge(const IncomingSet& set, History& history, Socket& socket,
                         Ownership ownership);
    static void append(Entries& entries, Entry entry);
    static Entries::iterator tick_off(Entries& entries, const IncomingSet& set);
    static Habit habit_before(const Entries& entries, Entries::const_iterator end,
                              const Sender& sender);

    std::unordered_map<std::string, History> by_address_;
    bool is_empty_ = true;
    std::vector<Socket> sockets_;
};

}  // namespace ffdn
