// RtAudio keeps its JACK client to itself, and makes three calls to libjack that go wrong. This
// program defines those three functions too, so the dynamic linker sends RtAudio's calls here
// first. That relies on nothing but JACK's public interface. For the DeviceWatcher's thread.
#pragma once

#include <atomic>
#include <utility>
#include <vector>

#include "server/audio/backends/jack/library.hpp"
#include "server/audio/backends/jack/midi_ports.hpp"

namespace ffdn {

class RtAudioJackHooks {
public:
    /// Applies to RtAudio's calls on this thread until it is destroyed, which must be after the
    /// client is closed. If `known_period` is not 0, RtAudio is told that in place of the library's
    /// answer, which with PipeWire is a guess until the client runs.
    RtAudioJackHooks(const JackLibrary& jack, jack_nframes_t known_period);
    ~RtAudioJackHooks();
    RtAudioJackHooks(const RtAudioJackHooks&) = delete;
    RtAudioJackHooks& operator=(const RtAudioJackHooks&) = delete;

    /// RtAudio's client, once its stream is open.
    [[nodiscard]] jack_client_t* client() const { return client_; }

    /// The server's period if it isn't the one that RtAudio opened with, and otherwise 0.
    [[nodiscard]] jack_nframes_t other_period() const { return other_period_; }

    /// Before the stream starts: the ports to silence while the period is another.
    void set_outputs(std::vector<jack_port_t*> outputs) { outputs_ = std::move(outputs); }
    /// Also before it starts.
    void set_midi(JackMidiPorts& midi) { midi_ = &midi; }

    // For the three functions.
    int set_process_callback(jack_client_t* client, JackProcessCallback callback, void* context);
    jack_nframes_t get_buffer_size(jack_client_t* client);

private:
    static int process(jack_nframes_t frames, void* hooks) noexcept;

    const JackLibrary& jack_;
    jack_nframes_t period_;
    std::vector<jack_port_t*> outputs_;
    JackMidiPorts* midi_ = nullptr;
    jack_client_t* client_ = nullptr;
    JackProcessCallback rtaudio_process_ = nullptr;
    void* rtaudio_context_ = nullptr;
    std::atomic<jack_nframes_t> other_period_ = 0;
};

}  // namespace ffdn
