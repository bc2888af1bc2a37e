// Opens the MIDI ports where they belong, and joins them to the controller. For the control thread.
#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "server/audio/backends/jack/midi_client.hpp"
#include "server/audio/supervisor.hpp"
#include "server/midi/sequencer.hpp"
#include "server/midi/surface.hpp"
#include "server/net/event_loop.hpp"
#include "server/settings/configuration.hpp"

namespace ffdn {

class MidiService {
public:
    /// It opens nothing yet, and doesn't use the controller from here. The configuration is the
    /// daemon's own, which a reload replaces.
    MidiService(EventLoop& loop, Supervisor& supervisor, Controller& controller,
                const Configuration& configuration)
        : loop_(loop),
          supervisor_(supervisor),
          configuration_(configuration),
          surface_(controller) {}

    [[nodiscard]] MidiSurface& surface() { return surface_; }
    [[nodiscard]] const MidiSurface& surface() const { return surface_; }

    /// Throws a Refusal if the configuration turns MIDI off, or the request can't work.
    void check(const MidiRequest& request);
    /// A `learn` opens the ports too, if this is their first use.
    void carry_out(const MidiRequest& request);

    /// Before the audio starts, so that its JACK client, if it gets one, comes with its MIDI ports.
    void request_jack_ports();
    /// Follows the configuration and the audio. If it throws, the next call takes up what is left.
    void tick();

    /// `off`, `jack` or `alsa`: where the ports are at the moment.
    [[nodiscard]] std::string status() const;

private:
    [[nodiscard]] std::string wanted_api() const;
    [[nodiscard]] MidiPortRequest port_request() const;
    void follow_sequencer(const std::optional<MidiPortRequest>& request);
    void keep_polling();
    void poll();
    double take_seconds();

    EventLoop& loop_;
    Supervisor& supervisor_;
    const Configuration& configuration_;
    MidiSurface surface_;
    bool was_asked_to_learn_ = false;
    /// As of the last time that it ran.
    bool audio_is_on_jack_ = false;

    std::unique_ptr<JackMidiClient> jack_client_;
    std::unique_ptr<Sequencer> sequencer_;
    std::chrono::steady_clock::time_point next_sequencer_attempt_;
    bool sequencer_has_failed_ = false;

    bool is_polling_ = false;
    std::uint64_t frames_ = 0;
    double seconds_since_feedback_ = 0;
};

}  // namespace ffdn
