#include "server/audio/backends/backend_list.hpp"

#include <algorithm>
#include <iostream>
#include <utility>

#include "core/parameters/words.hpp"
#include "server/audio/backends/alsa.hpp"
#include "server/audio/backends/jack.hpp"
#include "server/audio/backends/rtaudio.hpp"
#include "server/common/log.hpp"

namespace ffdn {
namespace {

bool names_a_device(const AudioConfiguration& audio) {
    return !is_default_name(audio.output) ||
           !(is_default_name(audio.input) || equal_ignoring_case(audio.input, "none"));
}

}  // namespace

void silence_audio_libraries() {
    std::cerr.rdbuf(nullptr);  // RtAudio writes there
    silence_alsa();
}

BackendList::BackendList()
    : jack_{make_jack_backend(), make_rtaudio_jack_backend()},
      pipewire_{make_pipewire_backend(), nullptr},
      pulse_{nullptr, make_rtaudio_pulse_backend()},
      alsa_{make_alsa_backend(), make_rtaudio_alsa_backend()} {}

Backend* BackendList::Entry::preferred(const AudioConfiguration& audio) const {
    return audio.driver == rtaudio_driver || !native ? rtaudio.get() : native.get();
}

std::unique_ptr<Stream> BackendList::Entry::open(const DeviceRequest& request) const {
    Backend* const first = preferred(request.audio);
    const bool may_fall_back = request.audio.driver == "auto" && rtaudio && first != rtaudio.get();
    try {
        return first->open(request);
    } catch (const DeviceError& error) {
        if (!may_fall_back || error.kind() != DeviceError::Kind::driver_failed) throw;
        try {
            std::unique_ptr<Stream> stream = rtaudio->open(request);
            log::info(error.what(), ", so RtAudio has opened it");
            return stream;
        } catch (const DeviceError& second) {
            log::debug("nor can RtAudio open it: ", second.what());
        }
        throw;
    }
}

std::vector<const BackendList::Entry*> BackendList::in_order(
    const AudioConfiguration& audio) const {
    std::vector<const Entry*> order{&jack_, &pipewire_, &pulse_, &alsa_};
    // PipeWire serves PulseAudio's clients too. A name that a configuration took from PulseAudio's
    // list may fit another device in JACK's, or the same one with other channels.
    if (names_a_device(audio)) {
        std::iter_swap(std::ranges::find(order, &pipewire_), std::ranges::find(order, &pulse_));
    }
    std::erase_if(order, [&](const Entry* entry) {
        const Backend* const backend = entry->preferred(audio);
        return backend == nullptr || (audio.api != "auto" && audio.api != backend->api().key);
    });
    return order;
}

std::unique_ptr<Stream> BackendList::open(const DeviceRequest& request) {
    using Kind = DeviceError::Kind;
    if (request.exact_names && last_opened_ != nullptr) return last_opened_->open(request);

    std::string unmatched;
    std::optional<DeviceError> unusable;
    std::string absent;
    for (const Entry* entry : in_order(request.audio)) {
        // A server that has the device holds its card too, so ALSA could only take another.
        if (entry == &alsa_ && unusable) break;
        try {
            std::unique_ptr<Stream> stream = entry->open(request);
            last_opened_ = entry;
            return stream;
        } catch (const DeviceError& error) {
            if (error.kind() == Kind::no_device) {
                if (absent.empty()) absent = error.what();
            } else if (error.kind() == Kind::no_such_name) {
                unmatched += (unmatched.empty() ? "" : ". ") + std::string(error.what());
            } else if (entry == &jack_) {
                throw;
            } else if (!unusable) {
                // PipeWire and its PulseAudio server are two ways to one device.
                unusable = error;
            }
        }
    }
    if (unusable) throw DeviceError(unusable->kind(), unusable->what());
    if (!unmatched.empty()) throw DeviceError(Kind::no_such_name, unmatched);
    if (request.audio.api != "auto") throw DeviceError(Kind::no_device, absent);
    throw DeviceError(Kind::no_device, "no sound device on JACK, PulseAudio or ALSA");
}

std::string BackendList::describe(const AudioConfiguration& audio) {
    std::string text;
    for (const Entry* entry : in_order(audio)) {
        Backend& backend = *entry->preferred(audio);
        const std::vector<DeviceInfo> devices = backend.devices();
        if (entry != &pipewire_ || !devices.empty()) {
            text += describe_devices(backend.api(), devices);
        }
    }
    return text;
}

}  // namespace ffdn
