#include "server/audio/backends/jack/midi_client.hpp"

#include <chrono>
#include <optional>
#include <utility>

#include "server/audio/backends/backend_list.hpp"
#include "server/audio/backends/jack/midi_link.hpp"
#include "server/common/failure.hpp"
#include "server/common/interruptible_sleep.hpp"
#include "server/common/log.hpp"

namespace ffdn {
namespace {

constexpr std::chrono::milliseconds midi_poll_interval{50};
constexpr std::chrono::milliseconds midi_retry_interval{500};

}  // namespace

JackMidiClient::JackMidiClient(JackMidiLink& link)
    : link_(link), thread_([this](const std::stop_token& stop) {
          for (auto pause = midi_poll_interval; interruptible_sleep(stop, pause);) {
              pause = midi_retry_interval;
              if (is_wanted_) survive("opening JACK for MIDI", [&] { serve(stop); });
          }
      }) {}

void JackMidiClient::serve(const std::stop_token& stop) {
    const std::optional<MidiPortRequest> request = link_.request();
    if (!request) return;
    const auto is_still_wanted = [&] {
        const std::optional<MidiPortRequest> now = link_.request();
        return is_wanted_ && now && now->client_name == request->client_name;
    };
    DeviceRequest no_audio{.inputs = 0, .outputs = 0, .midi = &link_};
    no_audio.audio.api = jack_api.key;
    no_audio.audio.name = request->client_name;
    no_audio.audio.connect = false;
    for (const auto make_backend : {make_jack_backend, make_pipewire_backend}) {
        try {
            const std::unique_ptr<Backend> backend = make_backend();
            const std::unique_ptr<Stream> stream = backend->open(no_audio);
            has_warned_ = false;
            while (is_still_wanted() && !stream->poll()) {
                if (!interruptible_sleep(stop, midi_poll_interval)) break;
            }
            return;
        } catch (const DeviceError& error) {
            log::debug("for MIDI, ", error.what());
        }
    }
    if (is_wanted_ && !std::exchange(has_warned_, true)) {
        log::warning("there is no JACK server for MIDI; ffdnd keeps trying");
    }
}

}  // namespace ffdn
