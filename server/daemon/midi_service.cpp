#include "server/daemon/midi_service.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "server/common/log.hpp"

namespace ffdn {
namespace {

/// The audio thread may not wake another, so what JACK brings has to be fetched.
constexpr std::chrono::milliseconds midi_fetch_interval{2};
constexpr std::chrono::seconds sequencer_retry_interval{2};
/// A cable carries 1000 messages a second, which is then enough for 40 moving faders.
constexpr double seconds_between_feedback = 0.04;
/// An echo comes back within this time and three blocks. No foot presses twice in it.
constexpr double seconds_for_echo = 0.08;

}  // namespace

void MidiService::check(const MidiRequest& request) {
    if (configuration_.midi && configuration_.midi->api == "off") {
        throw Refusal(ErrorCode::failed, "MIDI is turned off by 'api: off' in the configuration");
    }
    surface_.check(request);
}

void MidiService::carry_out(const MidiRequest& request) {
    surface_.carry_out(request);
    was_asked_to_learn_ |= request.kind == MidiRequest::Kind::learn;
}

std::string MidiService::wanted_api() const {
    if (configuration_.midi) return configuration_.midi->api;
    const bool has_learnt = std::ranges::any_of(
        surface_.learnt(), [](const auto& reverb) { return !reverb.second.empty(); });
    return has_learnt || was_asked_to_learn_ ? "auto" : "off";
}

MidiPortRequest MidiService::port_request() const {
    MidiPortRequest request{configuration_.audio.name};
    if (configuration_.midi) request.connect = configuration_.midi->connect;
    return request;
}

void MidiService::request_jack_ports() {
    const std::string api = wanted_api();
    supervisor_.jack_midi().set_request(
        api == "auto" || api == "jack" ? std::optional(port_request()) : std::nullopt);
}

void MidiService::tick() {
    const std::string api = wanted_api();
    const std::string& audio_api = configuration_.audio.api;
    const DeviceStatus audio = supervisor_.status();
    const bool audio_is_settled = audio_api != "auto" || audio.audio == "running";
    if (audio_is_settled)
        audio_is_on_jack_ = (audio_api == "auto" ? audio.api : audio_api) == "jack";

    const bool wants_jack = api == "jack" || (api == "auto" && audio_is_on_jack_);
    request_jack_ports();
    follow_sequencer(api != "off" && !wants_jack ? std::optional(port_request()) : std::nullopt);

    const bool needs_own_client = wants_jack && audio_is_settled && !audio_is_on_jack_;
    if (needs_own_client && !jack_client_) {
        jack_client_ = std::make_unique<JackMidiClient>(supervisor_.jack_midi());
    }
    if (jack_client_) jack_client_->set_wanted(needs_own_client);

    if (!is_polling_) poll();
}

void MidiService::follow_sequencer(const std::optional<MidiPortRequest>& request) {
    if (sequencer_ && (!request || request->client_name != sequencer_->request().client_name)) {
        sequencer_.reset();
        surface_.release_pedals();
    }
    if (!request) return;
    if (sequencer_) {
        if (*request != sequencer_->request()) sequencer_->reconnect(*request);
        return;
    }
    if (std::chrono::steady_clock::now() < next_sequencer_attempt_) return;
    try {
        sequencer_ = std::make_unique<Sequencer>(*request);
        sequencer_has_failed_ = false;
        log::info("MIDI is on the ALSA sequencer, at ", request->client_name, ":", midi_in_name);
    } catch (const std::runtime_error& error) {
        next_sequencer_attempt_ = std::chrono::steady_clock::now() + sequencer_retry_interval;
        if (std::exchange(sequencer_has_failed_, true)) return;
        log::warning("the ALSA sequencer can't be opened for MIDI: ", error.what(),
                     "; ffdnd keeps trying");
    }
}

std::string MidiService::status() const {
    if (sequencer_) return "alsa";
    return supervisor_.jack_midi().is_open ? "jack" : "off";
}

/// By the audio's clock, so that an echo is still expected after a sound server has stalled.
double MidiService::take_seconds() {
    const std::uint64_t before = std::exchange(frames_, supervisor_.frames());
    return static_cast<double>(frames_ - before) / supervisor_.engine().layout().sample_rate;
}

/// While there are no ports, the daemon's tick is often enough.
void MidiService::keep_polling() {
    is_polling_ = false;
    if (status() == "off") return;
    loop_.after(midi_fetch_interval, [this] { poll(); });
    is_polling_ = true;
}

void MidiService::poll() {
    keep_polling();
    JackMidiLink& jack = supervisor_.jack_midi();
    const double seconds = take_seconds();
    const auto receive = [this](const MidiEvent& event) { surface_.receive(event); };
    // Read first, so that the last press of a device that has gone is not played after it.
    bool has_lost_source = jack.has_lost_source.exchange(false) || !is_polling_;
    jack.queues.take_input(receive);
    if (sequencer_) {
        sequencer_->take_input(receive);
        has_lost_source |= sequencer_->take_lost_source();
    }
    if (has_lost_source) surface_.release_pedals();
    surface_.advance(seconds);

    seconds_since_feedback_ += seconds;
    if (!is_polling_ || seconds_since_feedback_ < seconds_between_feedback) return;
    seconds_since_feedback_ = 0;
    // What nobody hears can't come back, and no message must then be taken for its echo.
    if (!(sequencer_ ? sequencer_->has_listener() : jack.has_listener.load())) return;
    if (sequencer_ ? sequencer_->take_new_listener() : jack.has_new_listener.exchange(false)) {
        surface_.forget_shown();
    }
    const double block = supervisor_.status().block / supervisor_.engine().layout().sample_rate;
    surface_.send_feedback(
        [&](const MidiEvent& event) {
            return sequencer_ ? sequencer_->send(event) : jack.queues.push_output(event);
        },
        seconds_for_echo + 3 * block);
}

}  // namespace ffdn
