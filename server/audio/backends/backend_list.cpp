#include "server/audio/backends/backend_list.hpp"

#include <algorithm>
#include <iostream>
#include <set>
#include <tuple>
#include <utility>

#include <alsa/asoundlib.h>

#include "server/audio/backends/jack/library.hpp"

namespace ffdn {

static void ignore_alsa_message(const char*, int, const char*, int, const char*, ...) {}

void prepare_audio_libraries(bool quiet) {
    ask_pipewire_for_port_aliases();
    if (!quiet) return;
    std::cerr.rdbuf(nullptr);  // RtAudio writes there
    snd_lib_error_set_handler(ignore_alsa_message);
}

BackendList::BackendList() {
    entries_.push_back({CardOwner::jack_server, make_jack_backend()});
    entries_.push_back({CardOwner::desktop_server, make_pipewire_backend()});
    entries_.push_back({CardOwner::desktop_server, make_pulse_backend()});
    entries_.push_back({CardOwner::kernel, make_alsa_backend()});
}

std::vector<const BackendList::Entry*> BackendList::in_order(
    const AudioConfiguration& audio) const {
    std::vector<const Entry*> order;
    for (const Entry& entry : entries_) {
        if (audio.api == "auto" || audio.api == entry.backend->api().key) order.push_back(&entry);
    }
    std::ranges::sort(order, {}, [&](const Entry* entry) {
        return std::tuple(entry->owner, !entry->backend->is_preferred_for(audio), entry);
    });
    return order;
}

std::unique_ptr<Stream> BackendList::open(const DeviceRequest& request) {
    if (request.exact_names && last_opened_ != nullptr) return last_opened_->open(request);

    std::string unmatched;
    std::optional<DeviceError> unusable;
    std::string absent;
    std::optional<CardOwner> last_owner;
    for (const Entry* entry : in_order(request.audio)) {
        // Whoever has the device holds its card too, so another owner could only take another.
        if (std::exchange(last_owner, entry->owner) != entry->owner && unusable) break;
        try {
            std::unique_ptr<Stream> stream = entry->backend->open(request);
            last_opened_ = entry->backend.get();
            stop_looking();
            return stream;
        } catch (const DeviceError& error) {
            if (error.kind() == DeviceError::Kind::no_device) {
                if (absent.empty()) absent = error.what();
            } else if (error.kind() == DeviceError::Kind::no_such_name) {
                unmatched += (unmatched.empty() ? "" : ". ") + std::string(error.what());
            } else if (!unusable) {
                unusable = error;
            }
        }
    }
    if (unusable) throw DeviceError(unusable->kind(), unusable->what());
    if (!unmatched.empty()) throw DeviceError(DeviceError::Kind::no_such_name, unmatched);
    if (request.audio.api != "auto") throw DeviceError(DeviceError::Kind::no_device, absent);
    throw DeviceError(DeviceError::Kind::no_device, "no sound device on JACK, PulseAudio or ALSA");
}

void BackendList::stop_looking() {
    for (const Entry& entry : entries_) entry.backend->stop_looking();
}

std::string BackendList::describe(const AudioConfiguration& audio) {
    std::string text;
    std::set<std::string_view> keys_listed;
    for (const Entry* entry : in_order(audio)) {
        const Api api = entry->backend->api();
        const std::vector<DeviceInfo> devices = entry->backend->devices();
        if (keys_listed.insert(api.key).second || !devices.empty()) {
            text += describe_devices(api, devices);
        }
    }
    return text;
}

}  // namespace ffdn
