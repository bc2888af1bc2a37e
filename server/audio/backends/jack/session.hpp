// All that an open JACK client does besides processing: it keeps its ports and their connections,
// reports its latency and notices the end of the server or the card. For the DeviceWatcher's
// thread, while the server's notifications come on a thread of the library's.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "server/audio/backends/backend.hpp"
#include "server/audio/backends/jack/library.hpp"
#include "server/audio/backends/jack/midi_ports.hpp"
#include "server/audio/backends/jack/patchbay.hpp"
#include "server/audio/backends/jack/port_names.hpp"
#include "server/audio/backends/jack/route.hpp"

namespace ffdn {

struct JackSetup {
    const JackLibrary& jack;
    // These two outlive the client.
    JackPatchbay& patchbay;
    StablePortNames& port_names;
    Api api;
    DeviceRequest request;
    JackRoute route;
    std::string client_name;
};

class JackSession {
public:
    using Ports = std::vector<jack_port_t*>;

    /// The client is not yet active, and must be closed before this is destroyed. Throws
    /// DeviceError.
    JackSession(JackSetup setup, jack_client_t* client, std::shared_ptr<AudioCallback> callback);
    JackSession(const JackSession&) = delete;
    JackSession& operator=(const JackSession&) = delete;

    /// Once the client is active. The first call makes the connections.
    std::optional<StreamEnd> poll();

    [[nodiscard]] const Ports& inputs() const { return inputs_; }
    [[nodiscard]] const Ports& outputs() const { return outputs_; }
    /// The client's callback must have them process.
    [[nodiscard]] JackMidiPorts& midi() { return midi_; }

    [[nodiscard]] StreamInfo info(std::size_t block) const;

private:
    [[nodiscard]] Ports register_ports(bool is_input, std::size_t channels) const;
    void listen_to_server();
    void note_registration(jack_port_id_t port, bool is_new);
    void report_latency(jack_latency_callback_mode_t mode);
    [[nodiscard]] jack_nframes_t longest_latency(const Ports& ports,
                                                 jack_latency_callback_mode_t mode) const;

    void read_graph();
    [[nodiscard]] JackPatchbay::Connections read_connections(bool is_input) const;
    void connect(const JackConnection& connection);
    std::optional<StreamEnd> follow_graph();
    [[nodiscard]] bool card_has_gone(bool is_input) const;
    [[nodiscard]] bool default_input_has_come() const;

    JackSetup setup_;
    const JackLibrary& jack_;
    jack_client_t* client_;
    std::shared_ptr<AudioCallback> callback_;
    JackMidiPorts midi_;
    Ports inputs_;
    Ports outputs_;
    /// The whole graph's, as last read.
    std::vector<JackPort> ports_;
    std::vector<SignalPath> paths_reported_;
    /// Those that the log has told of.
    JackPatchbay::Connections refused_;

    std::mutex removed_mutex_;
    /// The listed names of the ports that have gone since the graph was read.
    std::set<std::string> removed_ports_;
    std::atomic<bool> server_has_gone_ = false;
    std::atomic<bool> graph_has_changed_ = true;
    std::atomic<bool> latency_has_changed_ = false;
};

}  // namespace ffdn
