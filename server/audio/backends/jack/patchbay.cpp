#include "server/audio/backends/jack/patchbay.hpp"

#include <algorithm>

namespace ffdn {
namespace {

using namespace std::chrono_literals;

/// Both ports are still there, so someone has disconnected them.
constexpr auto time_to_trust_a_disconnection = 200ms;
/// The server has outlived the other program, so that program was closed on purpose.
constexpr auto time_to_trust_an_exit = 2s;
/// A program that has just started may make its own connections, and fail if they exist.
constexpr auto time_for_a_new_port = 500ms;
/// Programs that never return must not pile up.
constexpr std::size_t most_connections_remembered = 1024;

const JackPort* find_port(std::span<const JackPort> ports, const std::string& name) {
    const auto found = std::ranges::find(ports, name, &JackPort::name);
    return found != ports.end() ? &*found : nullptr;
}

}  // namespace

void JackPatchbay::begin(const Connections& defaults) {
    if (known_.size() > most_connections_remembered) {
        std::erase_if(known_, [](const auto& known) {
            return known.second.state == State::awaited && !known.second.is_permanent;
        });
    }
    for (const JackConnection& connection : defaults_) {
        if (!defaults.contains(connection)) known_.erase(connection);
    }
    for (const JackConnection& connection : defaults) {
        if (!defaults_.contains(connection)) known_[connection].is_permanent = true;
    }
    defaults_ = defaults;
    for (auto& [connection, memory] : known_) memory = {State::awaited, memory.is_permanent, {}};
    is_undecided_ = true;
}

void JackPatchbay::add(const Connections& present, std::span<const JackPort> ports) {
    for (const JackConnection& connection : present) {
        const JackPort* const port = find_port(ports, connection.other_port);
        Memory& memory = known_[connection];
        memory.state = State::connected;
        memory.is_permanent |= defaults_.contains(connection) || (port && port->is_physical);
    }
}

void JackPatchbay::note_removal(const std::string& port) {
    for (auto& [connection, memory] : known_) {
        if (connection.other_port != port || !memory.is_permanent) continue;
        memory = {State::awaited, true, Time::max()};
    }
}

bool JackPatchbay::is_given_up(const Memory& memory, bool port_exists, Time now) {
    if (memory.state != State::broken) return false;
    return now - memory.since >=
           (port_exists ? time_to_trust_a_disconnection : time_to_trust_an_exit);
}

std::vector<JackConnection> JackPatchbay::update(const Connections& present,
                                                 std::span<const JackPort> ports, Time now) {
    add(present, ports);
    is_undecided_ = false;
    std::vector<JackConnection> to_make;
    Connections given_up;
    for (auto& [connection, memory] : known_) {
        if (present.contains(connection)) continue;
        const bool port_exists = find_port(ports, connection.other_port) != nullptr;
        if (memory.state == State::connected) memory = {State::broken, memory.is_permanent, now};
        if (!port_exists && memory.is_permanent) memory.state = State::awaited;
        is_undecided_ |= port_exists || memory.state == State::broken;

        if (is_given_up(memory, port_exists, now)) given_up.insert(connection);
        if (memory.state != State::awaited) continue;
        if (!port_exists) {
            memory.since = Time::max();
        } else if (memory.since == Time::max()) {
            memory.since = now;
        } else if (now - memory.since >= time_for_a_new_port) {
            to_make.push_back(connection);
            memory.since = now;
        }
    }
    for (const JackConnection& connection : given_up) known_.erase(connection);
    return to_make;
}

}  // namespace ffdn
