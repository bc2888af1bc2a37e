// The MIDI ports of a JACK client, which come and go while it runs. The audio thread calls
// `process`, and the thread that opened the client calls the rest.
#pragma once

#include <atomic>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "core/dsp/realtime.hpp"
#include "server/audio/backends/jack/library.hpp"
#include "server/audio/backends/jack/midi_link.hpp"

namespace ffdn {

class JackMidiPorts {
public:
    /// With a null link there are never any ports. The client is closed before this is destroyed.
    JackMidiPorts(const JackLibrary& jack, jack_client_t* client, JackMidiLink* link)
        : jack_(jack), client_(client), link_(link) {}
    ~JackMidiPorts();
    JackMidiPorts(const JackMidiPorts&) = delete;
    JackMidiPorts& operator=(const JackMidiPorts&) = delete;

    void process(jack_nframes_t frames) noexcept FFDN_NONBLOCKING;

    /// Follows the link's request and the graph. Call it often, once the client is active.
    void poll();
    /// Takes the ports away.
    void close();

    // For the server's notifications, from any thread.
    void note_new_port() { has_new_port_ = true; }
    void note_connection() { has_new_connection_ = true; }

private:
    /// The source's name and the sink's.
    using Connection = std::pair<std::string, std::string>;

    void open();
    void read_input(jack_nframes_t frames) noexcept;
    void write_output(jack_nframes_t frames) noexcept;
    [[nodiscard]] std::set<Connection> wanted_connections(const MidiPortRequest& request) const;
    void connect(const MidiPortRequest& request);
    void follow_connections();

    const JackLibrary& jack_;
    jack_client_t* client_;
    JackMidiLink* link_;
    std::optional<MidiPortRequest> request_;

    // Written only while closed.
    jack_port_t* input_ = nullptr;
    jack_port_t* output_ = nullptr;
    std::atomic<bool> is_open_ = false;
    std::atomic<bool> is_processing_ = false;

    /// Only these are ours to undo.
    std::set<Connection> made_;
    std::set<std::string> listeners_;
    std::set<std::string> sources_;
    int attempts_left_ = 0;
    std::atomic<bool> has_new_port_ = false;
    std::atomic<bool> has_new_connection_ = false;
};

}  // namespace ffdn
