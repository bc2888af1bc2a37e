// JACK's functions, looked up at run time. jackd and PipeWire each have a library called
// libjack.so.0 that reaches only its own server, so a program that links one can't use the other.
#pragma once

#include <memory>
#include <mutex>
#include <string>

#include <jack/jack.h>
#include <jack/midiport.h>

namespace ffdn {

/// Each member is the function of that name with `jack_` in front.
struct JackLibrary {
    decltype(&jack_activate) activate;
    decltype(&jack_client_close) client_close;
    decltype(&jack_client_open) client_open;
    decltype(&jack_connect) connect;
    decltype(&jack_deactivate) deactivate;
    decltype(&jack_disconnect) disconnect;
    decltype(&jack_free) free;
    decltype(&jack_get_buffer_size) get_buffer_size;
    decltype(&jack_get_client_name) get_client_name;
    decltype(&jack_get_ports) get_ports;
    decltype(&jack_get_sample_rate) get_sample_rate;
    decltype(&jack_midi_clear_buffer) midi_clear_buffer;
    decltype(&jack_midi_event_get) midi_event_get;
    decltype(&jack_midi_event_write) midi_event_write;
    decltype(&jack_midi_get_event_count) midi_get_event_count;
    decltype(&jack_on_info_shutdown) on_info_shutdown;
    decltype(&jack_on_shutdown) on_shutdown;
    decltype(&jack_port_by_name) port_by_name;
    decltype(&jack_port_flags) port_flags;
    decltype(&jack_port_get_aliases) port_get_aliases;
    decltype(&jack_port_get_all_connections) port_get_all_connections;
    decltype(&jack_port_get_buffer) port_get_buffer;
    decltype(&jack_port_get_latency_range) port_get_latency_range;
    decltype(&jack_port_name) port_name;
    decltype(&jack_port_name_size) port_name_size;
    decltype(&jack_port_register) port_register;
    decltype(&jack_port_unregister) port_unregister;
    decltype(&jack_port_set_latency_range) port_set_latency_range;
    decltype(&jack_recompute_total_latencies) recompute_total_latencies;
    decltype(&jack_set_error_function) set_error_function;
    decltype(&jack_set_info_function) set_info_function;
    decltype(&jack_set_latency_callback) set_latency_callback;
    decltype(&jack_set_port_connect_callback) set_port_connect_callback;
    decltype(&jack_set_port_registration_callback) set_port_registration_callback;
    decltype(&jack_set_process_callback) set_process_callback;
    decltype(&jack_set_xrun_callback) set_xrun_callback;

    bool is_pipewire;
};

/// Null if there is none.
const JackLibrary* system_jack_library();

/// Null if there is none, if it is the system's, or if no PipeWire server is in reach.
const JackLibrary* pipewire_jack_library();

using JackClient = std::unique_ptr<jack_client_t, decltype(&jack_client_close)>;

/// Null if there is no server. Close the last client first: once a server has died, jackd's library
/// frees all the clients that are left whenever another is opened.
JackClient open_jack_client(const JackLibrary& jack, const std::string& name);

/// A thread holds this while it has a client, so that the rule above holds among threads too.
std::mutex& jack_client_turn();

}  // namespace ffdn
