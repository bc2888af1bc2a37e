#include "server/audio/backends/jack/session.hpp"

#include <algorithm>
#include <cerrno>
#include <utility>

#include "server/audio/backends/jack/graph.hpp"
#include "server/common/failure.hpp"
#include "server/common/log.hpp"

namespace ffdn {
namespace {

/// Users' patches rely on these names.
std::string own_port_name(bool is_input, std::size_t channel) {
    return (is_input ? "inport " : "outport ") + std::to_string(channel);
}

JackPatchbay::Connections default_connections(const JackRoute& route) {
    JackPatchbay::Connections connections;
    for (const bool is_input : {true, false}) {
        const std::vector<JackPort>& ports = (is_input ? route.input : route.output).ports;
        for (std::size_t channel = 0; channel < ports.size(); ++channel) {
            connections.insert({own_port_name(is_input, channel), ports[channel].name});
        }
    }
    return connections;
}

JackSession& session_of(void* context) { return *static_cast<JackSession*>(context); }

}  // namespace

JackSession::JackSession(JackSetup setup, jack_client_t* client,
                         std::shared_ptr<AudioCallback> callback)
    : setup_(std::move(setup)),
      jack_(setup_.jack),
      client_(client),
      callback_(std::move(callback)),
      midi_(jack_, client, setup_.request.midi) {
    setup_.client_name = jack_.get_client_name(client_);
    outputs_ = register_ports(false, setup_.route.output.channels);
    inputs_ = register_ports(true, setup_.route.input.channels);
    setup_.patchbay.begin(default_connections(setup_.route));
    listen_to_server();
}

JackSession::Ports JackSession::register_ports(bool is_input, std::size_t channels) const {
    Ports ports;
    for (std::size_t channel = 0; channel < channels; ++channel) {
        const std::string name = own_port_name(is_input, channel);
        ports.push_back(jack_.port_register(client_, name.c_str(), JACK_DEFAULT_AUDIO_TYPE,
                                            is_input ? JackPortIsInput : JackPortIsOutput, 0));
        if (ports.back() == nullptr) {
            throw DeviceError(DeviceError::Kind::unusable,
                              std::string(setup_.api.title) + " refuses the port '" +
                                  setup_.client_name + ":" + name + "'");
        }
    }
    return ports;
}

void JackSession::listen_to_server() {
    flag_server_shutdown(jack_, client_, server_has_gone_);
    jack_.set_port_registration_callback(
        client_,
        [](jack_port_id_t port, int is_new, void* self) {
            survive("following JACK's ports",
                    [&] { session_of(self).note_registration(port, is_new != 0); });
        },
        this);
    jack_.set_port_connect_callback(
        client_,
        [](jack_port_id_t, jack_port_id_t, int, void* self) {
            session_of(self).graph_has_changed_ = true;
            session_of(self).midi_.note_connection();
        },
        this);
    jack_.set_latency_callback(
        client_,
        [](jack_latency_callback_mode_t mode, void* self) {
            JackSession& session = session_of(self);
            // PipeWire 0.3 deadlocks if a range is changed here while it announces a new period.
            if (session.jack_.is_pipewire) {
                session.latency_has_changed_ = true;
                return;
            }
            try {
                session.report_latency(mode);
            } catch (const std::bad_alloc&) {
                log::debug("no memory to report the latency to JACK");
            }
        },
        this);
}

void JackSession::note_registration(jack_port_id_t port, bool is_new) {
    const jack_port_t* const removed = is_new ? nullptr : jack_.port_by_id(client_, port);
    if (const char* const name = removed != nullptr ? jack_.port_name(removed) : nullptr) {
        const std::scoped_lock lock(removed_mutex_);
        removed_ports_.insert(name);
    }
    graph_has_changed_ = true;
    midi_.note_new_port();
}

/// Left to itself, the server assumes that every input feeds every output, which is wrong with
/// several reverbs. Capture latency travels from inputs to outputs, and playback latency back.
void JackSession::report_latency(jack_latency_callback_mode_t mode) {
    const bool forward = mode == JackCaptureLatency;
    const Ports& from = forward ? inputs_ : outputs_;
    const Ports& to = forward ? outputs_ : inputs_;
    const std::vector<SignalPath> paths = callback_->signal_paths();
    for (std::size_t channel = 0; channel < to.size(); ++channel) {
        std::optional<jack_latency_range_t> whole;
        for (const SignalPath& path : paths) {
            if (std::ranges::count(forward ? path.outputs : path.inputs, channel) == 0) continue;
            for (const std::size_t other : forward ? path.inputs : path.outputs) {
                jack_latency_range_t range{};
                jack_.port_get_latency_range(from[other], mode, &range);
                whole = {std::min(whole.value_or(range).min, range.min),
                         std::max(whole.value_or(range).max, range.max)};
            }
        }
        jack_latency_range_t range = whole.value_or(jack_latency_range_t{});
        jack_.port_set_latency_range(to[channel], mode, &range);
    }
}

jack_nframes_t JackSession::longest_latency(const Ports& ports,
                                            jack_latency_callback_mode_t mode) const {
    jack_nframes_t longest = 0;
    for (jack_port_t* const port : ports) {
        jack_latency_range_t range{};
        jack_.port_get_latency_range(port, mode, &range);
        longest = std::max<jack_nframes_t>(longest, range.max);
    }
    return longest;
}

StreamInfo JackSession::info(std::size_t block) const {
    const jack_nframes_t rate = std::max<jack_nframes_t>(jack_.get_sample_rate(client_), 1);
    // Ports that lead to no card report nothing, yet no graph answers in less than a period.
    const std::size_t frames =
        std::max<std::size_t>(block, longest_latency(inputs_, JackCaptureLatency) +
                                         longest_latency(outputs_, JackPlaybackLatency));
    return {.api = setup_.api,
            .driver = native_driver,
            .input = setup_.route.input.device,
            .output = setup_.route.output.device,
            .sample_rate = static_cast<int>(rate),
            .block = block,
            .latency_ms = 1000 * static_cast<double>(frames) / rate,
            .callback = callback_,
            .outlasts_a_stall = true};
}

std::optional<StreamEnd> JackSession::poll() {
    if (server_has_gone_) {
        // The library still has the graph, with any connection made since the last call.
        read_graph();
        for (const bool is_input : {true, false}) {
            setup_.patchbay.add(read_connections(is_input), ports_);
        }
        return StreamEnd{"it went away"};
    }
    midi_.poll();
    if (std::vector<SignalPath> paths = callback_->signal_paths(); paths != paths_reported_) {
        paths_reported_ = std::move(paths);
        jack_.recompute_total_latencies(client_);
    }
    if (latency_has_changed_.exchange(false)) {
        report_latency(JackCaptureLatency);
        report_latency(JackPlaybackLatency);
    }
    if (!graph_has_changed_.exchange(false) && !setup_.patchbay.is_undecided()) return std::nullopt;
    return follow_graph();
}

void JackSession::read_graph() {
    std::unique_lock lock(removed_mutex_);
    const std::set<std::string> removed = std::exchange(removed_ports_, {});
    lock.unlock();
    for (const JackPort& old : std::exchange(ports_, read_ports(jack_, client_))) {
        if (removed.contains(old.listed_name) ||
            std::ranges::count(ports_, old.listed_name, &JackPort::listed_name) == 0) {
            setup_.patchbay.note_removal(old.name);
        }
    }
    setup_.port_names.apply(ports_);
}

JackPatchbay::Connections JackSession::read_connections(bool is_input) const {
    JackPatchbay::Connections connections;
    const Ports& ports = is_input ? inputs_ : outputs_;
    for (std::size_t channel = 0; channel < ports.size(); ++channel) {
        for (const std::string& other :
             take_names(jack_, jack_.port_get_all_connections(client_, ports[channel]))) {
            // A port that has only just come is taken up at the next look.
            const auto port = std::ranges::find(ports_, other, &JackPort::listed_name);
            if (port == ports_.end()) continue;
            connections.insert({own_port_name(is_input, channel), port->name});
        }
    }
    return connections;
}

void JackSession::connect(const JackConnection& connection) {
    std::string source = setup_.client_name + ":" + connection.own_port;
    // A reload may have left us with fewer ports.
    const jack_port_t* const own = jack_.port_by_name(client_, source.c_str());
    const auto other = std::ranges::find(ports_, connection.other_port, &JackPort::name);
    if (own == nullptr || other == ports_.end()) return;
    std::string sink = other->listed_name;
    if ((jack_.port_flags(own) & JackPortIsInput) != 0) std::swap(source, sink);
    const int result = jack_.connect(client_, source.c_str(), sink.c_str());
    if (result != 0 && result != EEXIST && refused_.insert(connection).second) {
        log::warning(setup_.api.title, " refuses to connect '", source, "' to '", sink,
                     "'; ffdnd keeps trying");
    }
}

std::optional<StreamEnd> JackSession::follow_graph() {
    read_graph();
    JackPatchbay::Connections present = read_connections(true);
    present.merge(read_connections(false));
    for (const JackConnection& connection :
         setup_.patchbay.update(present, ports_, std::chrono::steady_clock::now())) {
        connect(connection);
    }
    if (card_has_gone(false)) return StreamEnd{"it went away"};
    if (card_has_gone(true)) {
        return StreamEnd{"its input '" + setup_.route.input.device + "' went away"};
    }
    if (default_input_has_come()) return StreamEnd{"it has an input now", false};
    return std::nullopt;
}

/// The server outlives a card that is unplugged. While the user has anything else connected on that
/// side, the sound goes on.
bool JackSession::card_has_gone(bool is_input) const {
    const JackRouteEnd& end = is_input ? setup_.route.input : setup_.route.output;
    if (end.ports.empty()) return false;
    const JackPort& first = end.ports.front();
    return first.is_physical && std::ranges::count(ports_, first.name, &JackPort::name) == 0 &&
           setup_.patchbay.wants({own_port_name(is_input, 0), first.name}) &&
           read_connections(is_input).empty();
}

/// As when a desktop's devices appear one by one. A new stream takes it, rather than this one, so
/// that a microphone is muted before it is heard.
bool JackSession::default_input_has_come() const {
    const DeviceRequest& request = setup_.request;
    if (!request.audio.connect || !request.wants_input_device() ||
        !setup_.route.input.device.empty() || !read_connections(true).empty()) {
        return false;
    }
    return std::ranges::any_of(jack_devices(ports_, 0), [&](const DeviceInfo& device) {
        return device.is_default_input &&
               (request.one_input_will_do || device.inputs >= request.inputs);
    });
}

}  // namespace ffdn
