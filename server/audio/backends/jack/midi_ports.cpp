#include "server/audio/backends/jack/midi_ports.hpp"

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <thread>

#include "server/audio/backends/jack/graph.hpp"
#include "server/common/log.hpp"
#include "server/midi/parser.hpp"

namespace ffdn {
namespace {

/// Far fewer than any server's buffer holds.
constexpr int most_events_per_cycle = 64;
/// A new port can't be connected until its client is active.
constexpr int attempts_to_connect = 40;

/// jackd calls a card's port `system:midi_capture_1`, and has the device's name in an alias.
bool is_wanted_port(const JackLibrary& jack, const jack_port_t* port, const std::string& name,
                    const MidiPortRequest& request) {
    const auto aliases = aliases_of(jack, port);
    return request.wants(name) || request.wants(aliases[0]) || request.wants(aliases[1]);
}

}  // namespace

JackMidiPorts::~JackMidiPorts() {
    if (!is_open_) return;
    link_->is_open = false;
    link_->has_lost_source = true;
}

void JackMidiPorts::process(jack_nframes_t frames) noexcept FFDN_NONBLOCKING {
    // This sets its flag and reads the other; `close` does the reverse. One must see the other's.
    is_processing_ = true;
    if (is_open_) {
        read_input(frames);
        write_output(frames);
    }
    is_processing_ = false;
}

void JackMidiPorts::read_input(jack_nframes_t frames) noexcept {
    void* const buffer = jack_.port_get_buffer(input_, frames);
    if (buffer == nullptr) return;
    const std::uint32_t count = jack_.midi_get_event_count(buffer);
    for (std::uint32_t index = 0; index < count; ++index) {
        jack_midi_event_t message{};
        if (jack_.midi_event_get(&message, buffer, index) != 0) continue;
        // Each is one whole message, and the next may be another sender's.
        MidiParser parser;
        for (std::size_t byte = 0; byte < std::min<std::size_t>(message.size, 3); ++byte) {
            if (const auto event = parser.read(message.buffer[byte])) {
                link_->queues.push_input(*event);
            }
        }
    }
}

void JackMidiPorts::write_output(jack_nframes_t frames) noexcept {
    void* const buffer = jack_.port_get_buffer(output_, frames);
    if (buffer == nullptr) return;
    jack_.midi_clear_buffer(buffer);
    for (int count = 0; count < most_events_per_cycle; ++count) {
        const std::optional<MidiEvent> event = link_->queues.pop_output();
        if (!event) return;
        const MidiBytes bytes = encode_midi(*event);
        jack_.midi_event_write(buffer, 0, bytes.data.data(), bytes.size);
    }
}

void JackMidiPorts::poll() {
    if (link_ == nullptr) return;
    std::optional<MidiPortRequest> request = link_->request();
    if (request != request_) {
        if (!request) {
            close();
        } else if (!is_open_) {
            open();
        }
        request_ = std::move(request);
        has_new_port_ = true;
    }
    if (!is_open_ || !request_) return;
    if (has_new_port_.exchange(false)) {
        attempts_left_ = attempts_to_connect;
        // A port that has gone takes its connections with it.
        has_new_connection_ = true;
    }
    if (attempts_left_ > 0) connect(*request_);
    if (has_new_connection_.exchange(false)) follow_connections();
}

void JackMidiPorts::open() {
    input_ = jack_.port_register(client_, midi_in_name, JACK_DEFAULT_MIDI_TYPE, JackPortIsInput, 0);
    output_ =
        jack_.port_register(client_, midi_out_name, JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, 0);
    if (input_ == nullptr || output_ == nullptr) {
        log::warning("JACK refuses the MIDI ports");
        return close();
    }
    link_->has_listener = false;
    is_open_ = true;
    link_->is_open = true;
    log::info("MIDI is on JACK, at ", jack_.port_name(input_));
}

void JackMidiPorts::close() {
    if (is_open_.exchange(false)) {
        link_->is_open = false;
        link_->has_lost_source = true;
    }
    while (is_processing_) std::this_thread::sleep_for(std::chrono::microseconds(100));
    for (jack_port_t** const port : {&input_, &output_}) {
        if (*port != nullptr) jack_.port_unregister(client_, std::exchange(*port, nullptr));
    }
    made_.clear();
    listeners_.clear();
    sources_.clear();
}

std::set<JackMidiPorts::Connection> JackMidiPorts::wanted_connections(
    const MidiPortRequest& request) const {
    const std::string input = jack_.port_name(input_);
    const std::string output = jack_.port_name(output_);
    std::set<Connection> wanted;
    for (const std::string& name :
         take_names(jack_, jack_.get_ports(client_, nullptr, JACK_DEFAULT_MIDI_TYPE, 0))) {
        const jack_port_t* const port = jack_.port_by_name(client_, name.c_str());
        if (port == nullptr || name == input || name == output) continue;
        if (!is_wanted_port(jack_, port, name, request)) continue;
        const bool is_source = (jack_.port_flags(port) & JackPortIsOutput) != 0;
        wanted.insert(is_source ? Connection{name, input} : Connection{output, name});
    }
    return wanted;
}

void JackMidiPorts::connect(const MidiPortRequest& request) {
    const std::set<Connection> wanted = wanted_connections(request);
    std::erase_if(made_, [&](const Connection& connection) {
        if (wanted.contains(connection)) return false;
        jack_.disconnect(client_, connection.first.c_str(), connection.second.c_str());
        return true;
    });
    --attempts_left_;
    bool is_complete = true;
    for (const auto& [source, sink] : wanted) {
        const bool is_input = sink == jack_.port_name(input_);
        const std::string& other = is_input ? source : sink;
        const std::vector<std::string> present =
            take_names(jack_, jack_.port_get_all_connections(client_, is_input ? input_ : output_));
        if (std::ranges::count(present, other) > 0) continue;
        const int result = jack_.connect(client_, source.c_str(), sink.c_str());
        if (result == 0 || result == EEXIST) {
            log::info("MIDI is connected ", is_input ? "from '" : "to '", other, "'");
            made_.emplace(source, sink);
            // It may have gone and come back between two polls.
            listeners_.erase(other);
            if (sources_.erase(other) > 0) link_->has_lost_source = true;
            has_new_connection_ = true;
            continue;
        }
        is_complete = false;
        if (attempts_left_ == 0) log::warning("JACK refuses to connect MIDI with '", other, "'");
    }
    if (is_complete) attempts_left_ = 0;
}

void JackMidiPorts::follow_connections() {
    const auto connected_to = [this](const jack_port_t* port) {
        const std::vector<std::string> names =
            take_names(jack_, jack_.port_get_all_connections(client_, port));
        return std::set<std::string>(names.begin(), names.end());
    };
    const std::set<std::string> sources_before = std::exchange(sources_, connected_to(input_));
    if (!std::ranges::includes(sources_, sources_before)) link_->has_lost_source = true;

    std::set<std::string> now = connected_to(output_);
    if (!std::ranges::includes(listeners_, now)) link_->has_new_listener = true;
    link_->has_listener = !now.empty();
    listeners_ = std::move(now);
}

}  // namespace ffdn
