// Notices a subscriber that sends its feedback back. Its echoes arrive late, so they would undo
// newer changes, and two such subscribers would keep a value swinging. For the control thread.
#pragma once

#include <cstddef>
#include <deque>

#include "protocol/message.hpp"
#include "server/net/limits.hpp"

namespace ffdn {

class EchoGuard {
public:
    void note_sent(const Message& message, NetClock::time_point now);

    /// A person may happen to choose a value that was just sent, so it takes several in a row.
    bool is_echo(const Message& message, NetClock::time_point now);

private:
    struct Sent {
        NetClock::time_point time;
        std::size_t address_hash;
        std::size_t message_hash;
    };

    static Sent record(const Message& message, NetClock::time_point now);
    void forget_old(NetClock::time_point now);

    std::deque<Sent> sent_;
    int echoes_in_a_row_ = 0;
    NetClock::time_point mirror_until_{};
};

}  // namespace ffdn
