// The values that one subscriber was sent lately, and which sockets have sent them back. It is the
// evidence by which Feedback tells an echo from a deliberate set. For the control thread.
#pragma once

#include <chrono>
#include <cstdint>
#include <deque>
#include <string>
#include <unordered_map>
#include <vector>

#include "protocol/message.hpp"
#include "server/control/address_tree.hpp"
#include "server/net/limits.hpp"
#include "server/net/sender.hpp"

namespace ffdn {

/// What comes back later than this is no echo.
inline constexpr std::chrono::seconds longest_echo_delay{1};

/// The latest write to an address.
struct LastWrite {
    Sender sender{};
    NetClock::time_point time{};
    /// Counts the writes.
    std::uint64_t number = 0;
};

/// A set, with what the daemon knows about it.
struct IncomingSet {
    const Node& node;
    const Message& message;
    const Sender& sender;
    LastWrite last_write;
    /// Whether its address has that value already.
    bool is_present_value;
    NetClock::time_point time;
};

enum class Verdict : std::uint8_t {
    deliberate,
    /// Its socket sent back the values before this one too.
    likely_echo,
    /// Its socket sends back read-only values, which nobody does on purpose.
    certain_echo,
};

/// The same for equal values in whatever OSC types, since clients convert what they pass on.
std::string fingerprint(const std::vector<Argument>& arguments);

class SentLog {
public:
    void add_feedback(const Node& node, const Message& message, const LastWrite& write,
                      NetClock::time_point now);
    /// An answer may be sent back on purpose, to restore it. So it counts only against a socket
    /// that echoes everything.
    void add_answer(const Message& message, NetClock::time_point now);

    /// Ticks off the value that `set` repeats, if any: each comes back once from each socket.
    Verdict judge(const IncomingSet& set, Ownership ownership);

    /// Whether, after `since`, it was sent anything other than this value at its address.
    [[nodiscard]] bool has_other_than(const Message& value, NetClock::time_point since) const;

private:
    /// A socket has sent a value back.
    struct Return {
        Sender sender;
        /// How many it has sent back in a row, up to this one.
        int streak = 0;
        /// Whether it has sent back every value that was ever sent at this address.
        bool has_missed_none = false;
    };

    struct Entry {
        NetClock::time_point time;
        std::string value;
        /// Who had just set this value, and is likely to set it again.
        Sender author{};
        std::uint64_t write_number = 0;
        /// For the first value at an address: the writable address that was sent before it.
        std::string address_before{};
        std::vector<Return> returns{};

        [[nodiscard]] Return return_by(const Sender& sender) const;
    };
    /// From the oldest to the newest.
    using Entries = std::deque<Entry>;

    struct History {
        Entries feedback;
        Entries answers;
    };

    /// A socket that has sent back a read-only value.
    struct Mirror {
        Sender sender;
        /// If nothing more has come back by then, it has stopped echoing.
        NetClock::time_point deadline = NetClock::time_point::max();
    };

    static void append(Entries& entries, Entry entry);
    static Entries::iterator tick_off(Entries& entries, const IncomingSet& set);
    bool renew_mirror(const IncomingSet& set);
    bool extend_streak(Entries& entries, const Entries::iterator& entry, const IncomingSet& set,
                       Ownership ownership);

    std::unordered_map<std::string, History> by_address_;
    std::string last_writable_address_;
    std::vector<Mirror> mirrors_;
};

}  // namespace ffdn
