// Which of a JACK server's ports ffdnd connects to by itself. Plain data and pure functions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "server/audio/backends/devices.hpp"

namespace ffdn {

struct JackPort {
    /// `client:port`.
    std::string name{};
    /// JACK calls this an output. To us it is a possible input.
    bool is_source = false;
    /// It is a sound device's, and no program's or monitor's.
    bool is_physical = false;
    /// What the library calls it. StablePortNames may have put another in `name`.
    std::string listed_name{};
    // Only PipeWire has these three: `NODE:playback_0`, the name with the device's short title, and
    // a number that no later port gets.
    std::string path{};
    std::string alias{};
    std::uint64_t serial = 0;
    /// The same for that port of each card of one model, and how many were seen before this one.
    std::string model{};
    std::size_t twin_number = 0;
};

/// PipeWire's versions differ in which ports they call physical, and a user's default sink may be
/// one that they don't, such as an equaliser. So go by each port's path, whose last part
/// PipeWire makes from the kind of node.
void mark_pipewire_devices(std::span<JackPort> ports);

/// Whether it is a PipeWire device's port, or one that monitors such a port.
bool is_pipewire_device_port(const JackPort& port);

/// Each client is a device. The defaults are the first physical ones, since that is where both
/// servers list their own.
std::vector<DeviceInfo> jack_devices(std::span<const JackPort> ports, int sample_rate);

/// One direction of a route.
struct JackRouteEnd {
    /// How many ports of our own to make.
    std::size_t channels = 0;
    /// Empty if ours stay unconnected.
    std::string device{};
    /// One for each of ours.
    std::vector<JackPort> ports{};
};

struct JackRoute {
    JackRouteEnd input{};
    JackRouteEnd output{};
};

/// `ports` has none of our own. After a loss, it keeps to the cards of the `last` route. Throws
/// DeviceError.
JackRoute plan_jack_route(const Api& api, std::vector<JackPort> ports, const DeviceRequest& request,
                          const JackRoute& last);

/// `ffdnd`, or `ffdnd-01` if a client has that name. jackd numbers clients so by itself, but
/// PipeWire lets two have one name, and then a port's name may lead to the other's port.
std::string unused_client_name(const std::string& name, std::span<const JackPort> ports);

}  // namespace ffdn
