// Remembers what ffdnd's JACK ports are connected to, so that the user's patch comes back after the
// server restarts or a card is plugged in again. It only decides, and calls no JACK function.
#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "server/audio/backends/jack/route.hpp"

namespace ffdn {

struct JackConnection {
    /// Without our client's name, which another server may change: `outport 0`.
    std::string own_port;
    std::string other_port;

    auto operator<=>(const JackConnection&) const = default;
};

class JackPatchbay {
public:
    using Time = std::chrono::steady_clock::time_point;
    using Connections = std::set<JackConnection>;

    /// For each new client. `defaults` are the configuration's connections. Those that the user has
    /// taken away stay away.
    void begin(const Connections& defaults);

    /// Takes note of the graph, and returns the connections to make now.
    std::vector<JackConnection> update(const Connections& present, std::span<const JackPort> ports,
                                       Time now);

    /// Takes note of what is left of the graph of a server that has died, where a connection that
    /// is missing means nothing.
    void add(const Connections& present, std::span<const JackPort> ports);

    /// The server has taken this port away. One of the same name may be back already, as after a
    /// change of a card's profile, and then the graph alone would look like someone's
    /// disconnection.
    void note_removal(const std::string& port);

    /// Whether the connection is there, or will be made when it can be.
    [[nodiscard]] bool wants(const JackConnection& connection) const {
        return known_.contains(connection);
    }

    /// Whether `update` has something to decide soon, even if the graph doesn't change.
    [[nodiscard]] bool is_undecided() const { return is_undecided_; }

private:
    enum class State : std::uint8_t {
        connected,
        /// It has just gone. That was either someone's choice, or the server's first step down.
        broken,
        /// To be made as soon as the other port has been there for a moment.
        awaited,
    };
    struct Memory {
        State state = State::awaited;
        /// A card's port, or one that the configuration names, is awaited whenever it goes.
        bool is_permanent = false;
        /// When it broke, or when the awaited port was first seen or last tried. The maximum stands
        /// for a port that is absent.
        Time since{};
    };

    [[nodiscard]] static bool is_given_up(const Memory& memory, bool port_exists, Time now);

    std::map<JackConnection, Memory> known_;
    Connections defaults_;
    bool is_undecided_ = false;
};

}  // namespace ffdn
