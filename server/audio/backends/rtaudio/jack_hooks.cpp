#include "server/audio/backends/rtaudio/jack_hooks.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>
#include <string_view>

namespace ffdn {
namespace {

thread_local RtAudioJackHooks* active_hooks = nullptr;

std::string without_backslashes(std::string_view text) {
    std::string plain(text);
    std::erase(plain, '\\');
    return plain;
}

/// RtAudio passes a client's name where JACK expects a regular expression, and crashes if nothing
/// matches. Version 6 escapes some of its characters, and version 5 none. So compare it as text,
/// and give an empty list rather than none.
const char** ports_of_client(jack_client_t* client, std::string_view name, const char* type,
                             unsigned long flags) {
    const char** const ports = system_jack_library()->get_ports(client, nullptr, type, flags);
    if (ports == nullptr) return static_cast<const char**>(std::calloc(1, sizeof(const char*)));
    const char** kept = ports;
    for (const char** port = ports; *port != nullptr; ++port) {
        const std::string_view full_name = *port;
        const std::string_view owner = full_name.substr(0, full_name.find(':'));
        if (without_backslashes(owner) == without_backslashes(name)) *kept++ = *port;
    }
    *kept = nullptr;
    return ports;
}

}  // namespace

RtAudioJackHooks::RtAudioJackHooks(const JackLibrary& jack, jack_nframes_t known_period)
    : jack_(jack), period_(known_period) {
    active_hooks = this;
}

RtAudioJackHooks::~RtAudioJackHooks() { active_hooks = nullptr; }

int RtAudioJackHooks::set_process_callback(jack_client_t* client, JackProcessCallback callback,
                                           void* context) {
    client_ = client;
    rtaudio_process_ = callback;
    rtaudio_context_ = context;
    return jack_.set_process_callback(client, process, this);
}

jack_nframes_t RtAudioJackHooks::get_buffer_size(jack_client_t* client) {
    if (period_ == 0) period_ = jack_.get_buffer_size(client);
    return period_;
}

/// Given another period, RtAudio returns an error. That ends the client's thread, and a synchronous
/// server and all its clients then wait for it, for up to ten seconds.
int RtAudioJackHooks::process(jack_nframes_t frames, void* hooks) noexcept {
    RtAudioJackHooks& self = *static_cast<RtAudioJackHooks*>(hooks);
    if (self.midi_ != nullptr) self.midi_->process(frames);
    if (frames == self.period_) return self.rtaudio_process_(frames, self.rtaudio_context_);
    self.other_period_ = frames;
    for (jack_port_t* const port : self.outputs_) {
        std::fill_n(static_cast<float*>(self.jack_.port_get_buffer(port, frames)), frames, 0.0F);
    }
    return 0;
}

}  // namespace ffdn

// Only libjack and RtAudio call these, and where they are loaded, there is a system library.
extern "C" {

int jack_set_process_callback(jack_client_t* client, JackProcessCallback process_callback,
                              void* arg) {
    if (ffdn::active_hooks != nullptr) {
        return ffdn::active_hooks->set_process_callback(client, process_callback, arg);
    }
    return ffdn::system_jack_library()->set_process_callback(client, process_callback, arg);
}

jack_nframes_t jack_get_buffer_size(jack_client_t* client) {
    if (ffdn::active_hooks != nullptr) return ffdn::active_hooks->get_buffer_size(client);
    return ffdn::system_jack_library()->get_buffer_size(client);
}

const char** jack_get_ports(jack_client_t* client, const char* port_name_pattern,
                            const char* type_name_pattern, unsigned long flags) {
    if (ffdn::active_hooks != nullptr && port_name_pattern != nullptr) {
        return ffdn::ports_of_client(client, port_name_pattern, type_name_pattern, flags);
    }
    return ffdn::system_jack_library()->get_ports(client, port_name_pattern, type_name_pattern,
                                                  flags);
}

}  // extern "C"
