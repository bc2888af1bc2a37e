// JACK's functions, looked up at run time. jackd and PipeWire each have a library called
// libjack.so.0 that reaches only its own server, so a program that links one can't use the other.
#pragma once

#include <atomic>
#include <memory>
#include <string>

#include <jack/jack.h>
#include <jack/midiport.h>

namespace ffdn {

// NOLINTBEGIN(bugprone-macro-parentheses): a name that is being declared takes none
/// Declares a member that is the function of that name with `jack_` in front.
#define FFDN_JACK_FUNCTION(name) \
    decltype(&jack_##name) name = reinterpret_cast<decltype(&jack_##name)>(find("jack_" #name))
// NOLINTEND(bugprone-macro-parentheses)

struct JackLibrary {
    [[nodiscard]] void* find(const char* name);

    /// From dlopen.
    void* handle = nullptr;
    bool is_complete = true;
    bool is_pipewire = false;
    FFDN_JACK_FUNCTION(activate);
    FFDN_JACK_FUNCTION(client_close);
    FFDN_JACK_FUNCTION(client_open);
    FFDN_JACK_FUNCTION(connect);
    FFDN_JACK_FUNCTION(deactivate);
    FFDN_JACK_FUNCTION(disconnect);
    FFDN_JACK_FUNCTION(free);
    FFDN_JACK_FUNCTION(get_buffer_size);
    FFDN_JACK_FUNCTION(get_client_name);
    FFDN_JACK_FUNCTION(get_ports);
    FFDN_JACK_FUNCTION(get_sample_rate);
    FFDN_JACK_FUNCTION(last_frame_time);
    FFDN_JACK_FUNCTION(midi_clear_buffer);
    FFDN_JACK_FUNCTION(midi_event_get);
    FFDN_JACK_FUNCTION(midi_event_write);
    FFDN_JACK_FUNCTION(midi_get_event_count);
    FFDN_JACK_FUNCTION(on_info_shutdown);
    FFDN_JACK_FUNCTION(on_shutdown);
    FFDN_JACK_FUNCTION(port_by_id);
    FFDN_JACK_FUNCTION(port_by_name);
    FFDN_JACK_FUNCTION(port_flags);
    FFDN_JACK_FUNCTION(port_get_aliases);
    FFDN_JACK_FUNCTION(port_get_all_connections);
    FFDN_JACK_FUNCTION(port_get_buffer);
    FFDN_JACK_FUNCTION(port_get_latency_range);
    FFDN_JACK_FUNCTION(port_name);
    FFDN_JACK_FUNCTION(port_name_size);
    FFDN_JACK_FUNCTION(port_register);
    FFDN_JACK_FUNCTION(port_unregister);
    FFDN_JACK_FUNCTION(port_uuid);
    FFDN_JACK_FUNCTION(port_set_latency_range);
    FFDN_JACK_FUNCTION(recompute_total_latencies);
    FFDN_JACK_FUNCTION(set_error_function);
    FFDN_JACK_FUNCTION(set_info_function);
    FFDN_JACK_FUNCTION(set_freewheel_callback);
    FFDN_JACK_FUNCTION(set_latency_callback);
    FFDN_JACK_FUNCTION(set_port_connect_callback);
    FFDN_JACK_FUNCTION(set_port_registration_callback);
    FFDN_JACK_FUNCTION(set_process_callback);
    FFDN_JACK_FUNCTION(set_xrun_callback);
};

/// Since version 1, PipeWire gives a port's aliases only on request, and they are all that tells
/// one card from another. This sets an environment variable, so call it before any thread starts.
void ask_pipewire_for_port_aliases();

/// Null if there is none.
const JackLibrary* system_jack_library();

/// Null if there is none, if it is the system's, or if no PipeWire server is in reach.
const JackLibrary* pipewire_jack_library();

using JackClient = std::unique_ptr<jack_client_t, decltype(&jack_client_close)>;

/// Null if there is no server. Close the last client first: once a server has died, jackd's library
/// frees all the clients that are left whenever another is opened.
JackClient open_jack_client(const JackLibrary& jack, const std::string& name);

/// Sets the flag when the client's server has gone. Call it before the client is active.
void flag_server_shutdown(const JackLibrary& jack, jack_client_t* client, std::atomic<bool>& flag);

}  // namespace ffdn
