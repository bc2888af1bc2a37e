#include "server/audio/backends/jack/midi_client.hpp"

#include <chrono>
#include <optional>
#include <utility>

#include "server/audio/backends/jack/midi_ports.hpp"
#include "server/common/failure.hpp"
#include "server/common/interruptible_sleep.hpp"
#include "server/common/log.hpp"

namespace ffdn {
namespace {

constexpr std::chrono::milliseconds midi_poll_interval{50};
constexpr std::chrono::milliseconds midi_retry_interval{500};

class MidiOnlySession {
public:
    MidiOnlySession(const JackLibrary& jack, JackClient client, JackMidiLink& link)
        : jack_(jack), ports_(jack, client.get(), &link), client_(std::move(client)) {
        jack_client_t* const own = client_.get();
        jack.on_shutdown(own, [](void* self) { of(self).server_has_gone_ = true; }, this);
        jack.on_info_shutdown(
            own, [](jack_status_t, const char*, void* self) { of(self).server_has_gone_ = true; },
            this);
        jack.set_port_registration_callback(
            own, [](jack_port_id_t, int, void* self) { of(self).ports_.note_new_port(); }, this);
        jack.set_port_connect_callback(
            own,
            [](jack_port_id_t, jack_port_id_t, int, void* self) {
                of(self).ports_.note_connection();
            },
            this);
        jack.set_process_callback(own, process, this);
        if (jack.activate(own) != 0) server_has_gone_ = true;
    }

    /// After its server has died, PipeWire 1.4 frees the buffers of any remaining port twice.
    ~MidiOnlySession() {
        if (!jack_.is_pipewire) return;
        jack_.deactivate(client_.get());
        ports_.close();
    }
    MidiOnlySession(const MidiOnlySession&) = delete;
    MidiOnlySession& operator=(const MidiOnlySession&) = delete;

    /// False once the server has gone.
    bool poll() {
        if (server_has_gone_) return false;
        ports_.poll();
        return true;
    }

private:
    static MidiOnlySession& of(void* context) { return *static_cast<MidiOnlySession*>(context); }

    static int process(jack_nframes_t frames, void* self) noexcept FFDN_NONBLOCKING {
        of(self).ports_.process(frames);
        return 0;
    }

    const JackLibrary& jack_;
    JackMidiPorts ports_;
    std::atomic<bool> server_has_gone_ = false;
    /// Last, so that it is closed first, and nothing calls back into the rest.
    JackClient client_;
};

}  // namespace

JackMidiClient::JackMidiClient(JackMidiLink& link)
    : link_(link), thread_([this](const std::stop_token& stop) {
          for (auto pause = midi_poll_interval; interruptible_sleep(stop, pause);) {
              pause = midi_retry_interval;
              if (is_wanted_) survive("opening JACK for MIDI", [&] { serve(stop); });
          }
      }) {}

void JackMidiClient::serve(const std::stop_token& stop) {
    const std::unique_lock turn(jack_client_turn(), std::try_to_lock);
    const std::optional<MidiPortRequest> request = link_.request();
    if (!turn || !request) return;
    const auto is_still_wanted = [&] {
        const std::optional<MidiPortRequest> now = link_.request();
        return is_wanted_ && now && now->client_name == request->client_name;
    };
    for (const auto load : {system_jack_library, pipewire_jack_library}) {
        const JackLibrary* const jack = load();
        if (jack == nullptr) continue;
        JackClient client = open_jack_client(*jack, request->client_name);
        if (!client) continue;
        has_warned_ = false;
        MidiOnlySession session(*jack, std::move(client), link_);
        while (is_still_wanted() && session.poll()) {
            if (!interruptible_sleep(stop, midi_poll_interval)) break;
        }
        return;
    }
    if (!std::exchange(has_warned_, true)) {
        log::warning("there is no JACK server for MIDI; ffdnd keeps trying");
    }
}

}  // namespace ffdn
