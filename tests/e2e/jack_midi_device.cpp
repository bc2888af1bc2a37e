// jack_midi_device NAME [echo]: a JACK client that stands for a MIDI controller, with the ports
// `out` and `in`. Each line of its input is a message in hexadecimal to send, and it prints those
// that it gets in the same way. With `echo` it also sends them back. It ends with its input.
#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <iostream>
#include <sstream>
#include <string>
#include <thread>

#include <jack/jack.h>
#include <jack/midiport.h>
#include <jack/ringbuffer.h>

namespace {

struct Packet {
    std::size_t size = 0;
    std::array<jack_midi_data_t, 24> bytes{};
};

bool put(jack_ringbuffer_t* ring, const Packet& packet) {
    return jack_ringbuffer_write_space(ring) >= sizeof packet &&
           jack_ringbuffer_write(ring, reinterpret_cast<const char*>(&packet), sizeof packet) > 0;
}

bool peek(jack_ringbuffer_t* ring, Packet& packet) {
    return jack_ringbuffer_peek(ring, reinterpret_cast<char*>(&packet), sizeof packet) ==
           sizeof packet;
}

struct Device {
    jack_port_t* input = nullptr;
    jack_port_t* output = nullptr;
    bool echoes = false;
    jack_ringbuffer_t* to_send = jack_ringbuffer_create(1 << 20);
    jack_ringbuffer_t* received = jack_ringbuffer_create(1 << 20);
};

int process(jack_nframes_t frames, void* context) {
    const Device& device = *static_cast<Device*>(context);
    void* const input = jack_port_get_buffer(device.input, frames);
    void* const output = jack_port_get_buffer(device.output, frames);
    jack_midi_clear_buffer(output);
    jack_midi_event_t event{};
    for (std::uint32_t index = 0; jack_midi_event_get(&event, input, index) == 0; ++index) {
        Packet packet;
        packet.size = std::min(event.size, packet.bytes.size());
        std::copy_n(event.buffer, packet.size, packet.bytes.begin());
        put(device.received, packet);
        if (device.echoes) jack_midi_event_write(output, 0, event.buffer, event.size);
    }
    for (Packet packet; peek(device.to_send, packet) && jack_midi_max_event_size(output) > 64;) {
        jack_midi_event_write(output, 0, packet.bytes.data(), packet.size);
        jack_ringbuffer_read_advance(device.to_send, sizeof packet);
    }
    return 0;
}

void print_received(const std::stop_token& stop, jack_ringbuffer_t* ring) {
    while (!stop.stop_requested()) {
        for (Packet packet; peek(ring, packet); jack_ringbuffer_read_advance(ring, sizeof packet)) {
            for (std::size_t at = 0; at < packet.size; ++at) std::printf("%02x ", packet.bytes[at]);
            std::printf("\n");
        }
        std::fflush(stdout);
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
}

void send_lines(jack_ringbuffer_t* ring) {
    for (std::string line; std::getline(std::cin, line);) {
        std::istringstream words(line);
        Packet packet;
        for (unsigned byte = 0; packet.size < packet.bytes.size() && words >> std::hex >> byte;) {
            packet.bytes[packet.size++] = static_cast<jack_midi_data_t>(byte);
        }
        while (!put(ring, packet)) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
}

}  // namespace

int main(int count, char** words) {
    if (count < 2) return 2;
    jack_client_t* const client = jack_client_open(words[1], JackNoStartServer, nullptr);
    if (client == nullptr) return 1;
    static Device device;
    device.input = jack_port_register(client, "in", JACK_DEFAULT_MIDI_TYPE, JackPortIsInput, 0);
    device.output = jack_port_register(client, "out", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, 0);
    device.echoes = count > 2;
    jack_set_process_callback(client, process, &device);
    const bool works = jack_activate(client) == 0;
    if (works) {
        const std::jthread printer(print_received, device.received);
        send_lines(device.to_send);
    }
    jack_client_close(client);
    return works ? 0 : 1;
}
