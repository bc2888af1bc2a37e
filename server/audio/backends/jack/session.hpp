// All that an open JACK client does besides processing: it keeps its connections, reports its
// latency and notices the end of the server or the card. Both drivers use it. For the
// DeviceWatcher's thread, while the server's notifications come on a thread of the library's.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "server/audio/backends/backend.hpp"
#include "server/audio/backends/jack/library.hpp"
#include "server/audio/backends/jack/midi_ports.hpp"
#include "server/audio/backends/jack/patchbay.hpp"
#include "server/audio/backends/jack/route.hpp"

namespace ffdn {

/// `inport 0` and `outport 0`, which users' patches rely on.
std::string own_port_name(bool is_input, std::size_t channel);

struct JackSetup {
    const JackLibrary& jack;
    JackPatchbay& patchbay;
    Api api;
    DeviceRequest request;
    JackRoute route;
    std::string client_name;
    /// On `jack_client_turn`, until the last copy is gone.
    std::shared_ptr<std::unique_lock<std::mutex>> turn;
};

/// Looks at the server and decides what to open. The library may be null. Throws DeviceError.
JackSetup plan_jack_setup(const JackLibrary* jack, JackPatchbay& patchbay, const Api& api,
                          const DeviceRequest& request);

class JackSession {
public:
    /// The client has its ports, and is not yet active. It must be closed before this is destroyed.
    /// `added_frames` is how much longer than a cycle the way from input to output is. Throws
    /// DeviceError.
    JackSession(JackSetup setup, jack_client_t* client, std::shared_ptr<AudioCallback> callback,
                jack_nframes_t added_frames);
    JackSession(const JackSession&) = delete;
    JackSession& operator=(const JackSession&) = delete;

    /// Once the client is active. The first call makes the connections.
    std::optional<StreamEnd> poll();

    [[nodiscard]] const std::vector<jack_port_t*>& outputs() const { return outputs_; }
    /// The driver's callback must have them process.
    [[nodiscard]] JackMidiPorts& midi() { return midi_; }

    /// All but the driver.
    [[nodiscard]] StreamInfo info(std::size_t block) const;

private:
    using Ports = std::vector<jack_port_t*>;

    [[nodiscard]] Ports find_own_ports(bool is_input, std::size_t channels) const;
    void listen_to_server();
    void report_latency(jack_latency_callback_mode_t mode);
    [[nodiscard]] jack_nframes_t longest_latency(const Ports& ports,
                                                 jack_latency_callback_mode_t mode) const;

    [[nodiscard]] JackPatchbay::Connections read_connections(bool is_input) const;
    void connect(const JackConnection& connection);
    std::optional<StreamEnd> follow_graph();
    [[nodiscard]] bool card_has_gone(bool is_input, std::span<const JackPort> ports) const;
    [[nodiscard]] bool default_input_has_come(std::span<const JackPort> ports) const;

    JackSetup setup_;
    const JackLibrary& jack_;
    jack_client_t* client_;
    std::shared_ptr<AudioCallback> callback_;
    jack_nframes_t added_frames_;
    JackMidiPorts midi_;
    Ports inputs_;
    Ports outputs_;
    std::vector<SignalPath> paths_reported_;
    /// Those that the log has told of.
    JackPatchbay::Connections refused_;

    std::atomic<bool> server_has_gone_ = false;
    std::atomic<bool> graph_has_changed_ = true;
    std::atomic<bool> latency_has_changed_ = false;
};

}  // namespace ffdn
