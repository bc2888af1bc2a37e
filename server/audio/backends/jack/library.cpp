#include "server/audio/backends/jack/library.hpp"

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <mutex>
#include <optional>
#include <string_view>
#include <vector>

#include <dlfcn.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "server/common/log.hpp"

namespace ffdn {
namespace {

void log_jack_message(const char* message) { log::debug("JACK: ", message); }

std::optional<JackLibrary> load_jack_library(const char* file, int flags) {
    // It is never unloaded, since its threads may outlive a client.
    void* const handle = dlopen(file, RTLD_NOW | RTLD_LOCAL | flags);
    if (handle == nullptr) return std::nullopt;
    JackLibrary jack{handle};
    if (!jack.is_complete) return std::nullopt;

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

std::vector<std::string> pipewire_sockets() {
    const char* const remote = std::getenv("PIPEWIRE_REMOTE");
    const char* const folders[] = {std::getenv("PIPEWIRE_RUNTIME_DIR"),
                                   std::getenv("XDG_RUNTIME_DIR"), "/run/pipewire"};
    std::vector<std::string> sockets;
    for (const char* const folder : folders) {
        if (folder == nullptr) continue;
        const auto path = std::filesystem::path(folder) / (remote ? remote : "pipewire-0");
        std::error_code unreachable;
        if (std::filesystem::is_socket(path, unreachable)) sockets.push_back(path);
    }
    return sockets;
}

bool socket_answers(const std::string& path) {
    sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
    path.copy(address.sun_path, sizeof address.sun_path - 1);
    const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (probe < 0) return false;
    const bool answers = connect(probe, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0;
    close(probe);
    return answers;
}

/// PipeWire's library asks rtkit for priority before it looks for its server, and rtkit grants a
/// user only 25 requests in 20 s. The library knows more ways to a server than we do, so it also
/// gets a try now and then when no socket answers.
bool is_pipewire_worth_trying() {
    using Clock = std::chrono::steady_clock;
    static std::atomic<Clock::time_point> next_blind_try;
    if (std::ranges::any_of(pipewire_sockets(), socket_answers)) return true;
    if (Clock::now() < next_blind_try.load()) return false;
    next_blind_try = Clock::now() + std::chrono::seconds(10);
    return true;
}

}  // namespace

void* JackLibrary::find(const char* name) {
    void* const function = dlsym(handle, name);
    is_complete &= function != nullptr;
    return function;
}

void ask_pipewire_for_port_aliases() {
    const char* const users = std::getenv("PIPEWIRE_PROPS");
    std::string properties = users != nullptr ? users : "";
    // They may stand in braces or not.
    const std::size_t first = properties.find_first_not_of(" \t\n{");
    properties.insert(std::min(first, properties.size()), "jack.fill-aliases=true ");
    setenv("PIPEWIRE_PROPS", properties.c_str(), 1);
}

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
    if (!can_load || (system != nullptr && system->is_pipewire) ||
        (std::getenv("PIPEWIRE_REMOTE") == nullptr && pipewire_sockets().empty())) {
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
    if (jack.is_pipewire && !is_pipewire_worth_trying()) return {nullptr, jack.client_close};
    return {jack.client_open(name.c_str(), JackNoStartServer, nullptr), jack.client_close};
}

void flag_server_shutdown(const JackLibrary& jack, jack_client_t* client, std::atomic<bool>& flag) {
    static constexpr auto set = [](void* self) { *static_cast<std::atomic<bool>*>(self) = true; };
    flag = false;
    // jackd calls only the second of these two, and older PipeWire only the first.
    jack.on_shutdown(client, set, &flag);
    jack.on_info_shutdown(client, [](jack_status_t, const char*, void* self) { set(self); }, &flag);
}

}  // namespace ffdn
