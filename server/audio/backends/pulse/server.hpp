// A connection to PulseAudio that tells of its devices: their names, their channel maps, and when
// one goes. For the DeviceWatcher's thread.
#pragma once

#include <cstdint>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include <pulse/channelmap.h>

namespace ffdn {

/// A sink or a source.
struct PulseDevice {
    std::uint32_t index = 0;
    /// The server's own name for it, which no other has.
    std::string name{};
    /// What people see, and what RtAudio calls it.
    std::string description{};
    /// As a mixer shows it. For a monitor on PipeWire, only this says "Monitor of".
    std::string title{};
    pa_channel_map channel_map{};
    int sample_rate = 0;
    bool is_default = false;
    /// For a source that repeats what a sink plays, that sink's name.
    std::string monitor_of{};
};

/// The devices when the connection was made, and what has happened since.
struct PulseState {
    bool is_pipewire = false;
    std::vector<PulseDevice> sinks{};
    std::vector<PulseDevice> sources{};

    std::set<std::uint32_t> sinks_gone{};
    std::set<std::uint32_t> sources_gone{};
    /// Monitors don't count.
    bool has_new_source = false;
};

class PulseServer {
public:
    /// Waits for the list of devices, which is empty if there is no server.
    PulseServer();
    ~PulseServer();
    PulseServer(const PulseServer&) = delete;
    PulseServer& operator=(const PulseServer&) = delete;

    /// Takes in what the server has said, without waiting for it.
    void poll();

    [[nodiscard]] const PulseState& state() const;

private:
    struct Connection;
    std::unique_ptr<Connection> connection_;
};

}  // namespace ffdn
