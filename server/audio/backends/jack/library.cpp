#include "server/audio/backends/jack/library.hpp"

#include <cstdlib>
#include <filesystem>
#include <optional>
#include <string_view>

#include <dlfcn.h>

#include "server/common/log.hpp"

namespace ffdn {
namespace {

void log_jack_message(const char* message) { log::debug("JACK: ", message); }

std::optional<JackLibrary> load_jack_library(const char* file, int flags) {
    // It is never unloaded, since its threads may outlive a client.
    void* const handle = dlopen(file, RTLD_NOW | RTLD_LOCAL | flags);
    if (handle == nullptr) return std::nullopt;
    bool complete = true;
    const auto find = [&]<class Function>(Function& function, const char* name) {
        function = reinterpret_cast<Function>(dlsym(handle, name));
        complete &= function != nullptr;
    };
    JackLibrary jack{};
    find(jack.activate, "jack_activate");
    find(jack.client_close, "jack_client_close");
    find(jack.client_open, "jack_client_open");
    find(jack.connect, "jack_connect");
    find(jack.deactivate, "jack_deactivate");
    find(jack.disconnect, "jack_disconnect");
    find(jack.free, "jack_free");
    find(jack.get_buffer_size, "jack_get_buffer_size");
    find(jack.get_client_name, "jack_get_client_name");
    find(jack.get_ports, "jack_get_ports");
    find(jack.get_sample_rate, "jack_get_sample_rate");
    find(jack.midi_clear_buffer, "jack_midi_clear_buffer");
    find(jack.midi_event_get, "jack_midi_event_get");
    find(jack.midi_event_write, "jack_midi_event_write");
    find(jack.midi_get_event_count, "jack_midi_get_event_count");
    find(jack.on_info_shutdown, "jack_on_info_shutdown");
    find(jack.on_shutdown, "jack_on_shutdown");
    find(jack.port_by_name, "jack_port_by_name");
    find(jack.port_flags, "jack_port_flags");
    find(jack.port_get_aliases, "jack_port_get_aliases");
    find(jack.port_get_all_connections, "jack_port_get_all_connections");
    find(jack.port_get_buffer, "jack_port_get_buffer");
    find(jack.port_get_latency_range, "jack_port_get_latency_range");
    find(jack.port_name, "jack_port_name");
    find(jack.port_name_size, "jack_port_name_size");
    find(jack.port_register, "jack_port_register");
    find(jack.port_unregister, "jack_port_unregister");
    find(jack.port_set_latency_range, "jack_port_set_latency_range");
    find(jack.recompute_total_latencies, "jack_recompute_total_latencies");
    find(jack.set_error_function, "jack_set_error_function");
    find(jack.set_info_function, "jack_set_info_function");
    find(jack.set_latency_callback, "jack_set_latency_callback");
    find(jack.set_port_connect_callback, "jack_set_port_connect_callback");
    find(jack.set_port_registration_callback, "jack_set_port_registration_callback");
    find(jack.set_process_callback, "jack_set_process_callback");
    find(jack.set_xrun_callback, "jack_set_xrun_callback");
    if (!complete) return std::nullopt;

    // JACK 1 has no such function.
    const auto version =
        reinterpret_cast<const char* (*)()>(dlsym(handle, "jack_get_version_string"));
    jack.is_pipewire = version != nullptr &&
                       std::string_view(version()).find("PipeWire") != std::string_view::npos;
    // The library may complain on the audio thread, so only someone who is debugging hears it.
    void (*const tell)(const char*) =
        log::is_enabled(log::Level::debug) ? log_jack_message : [](const char*) {};
    jack.set_error_function(tell);
    jack.set_info_function(tell);
    return jack;
}

/// PipeWire's library starts threads and loads modules before it looks for its server, which is too
/// much to do twice a second on a machine that runs none.
bool pipewire_may_be_running() {
    if (std::getenv("PIPEWIRE_REMOTE") != nullptr) return true;
    const char* const folders[] = {std::getenv("PIPEWIRE_RUNTIME_DIR"),
                                   std::getenv("XDG_RUNTIME_DIR"), "/run/pipewire"};
    for (const char* const folder : folders) {
        std::error_code unreachable;
        if (folder != nullptr &&
            std::filesystem::is_socket(std::filesystem::path(folder) / "pipewire-0", unreachable)) {
            return true;
        }
    }
    return false;
}

}  // namespace

const JackLibrary* system_jack_library() {
    static const std::optional<JackLibrary> jack = load_jack_library("libjack.so.0", 0);
    return jack ? &*jack : nullptr;
}

const JackLibrary* pipewire_jack_library() {
#ifdef FFDN_NO_DEEPBIND
    constexpr bool can_load = false;
#else
    constexpr bool can_load = true;
#endif
    const JackLibrary* const system = system_jack_library();
    if (!can_load || (system != nullptr && system->is_pipewire) || !pipewire_may_be_running()) {
        return nullptr;
    }
    // This is where pw-jack looks, and the loader fills in $LIB. The library calls some of its own
    // functions by name, and without RTLD_DEEPBIND would get jackd's, which RtAudio has linked.
    static std::mutex loading;
    const std::scoped_lock lock(loading);
    static std::optional<JackLibrary> jack;
    if (!jack) jack = load_jack_library("/usr/$LIB/pipewire-0.3/jack/libjack.so.0", RTLD_DEEPBIND);
    return jack ? &*jack : nullptr;
}

JackClient open_jack_client(const JackLibrary& jack, const std::string& name) {
    return {jack.client_open(name.c_str(), JackNoStartServer, nullptr), jack.client_close};
}

std::mutex& jack_client_turn() {
    static std::mutex turn;
    return turn;
}

}  // namespace ffdn
