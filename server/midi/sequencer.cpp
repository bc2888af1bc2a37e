#include "server/midi/sequencer.hpp"

#include <array>
#include <cerrno>
#include <set>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>

#include <alsa/asoundlib.h>

#include "server/common/log.hpp"
#include "server/midi/parser.hpp"

namespace ffdn {
namespace {

/// The most that the kernel will queue for a client.
constexpr int sequencer_pool = 2000;
constexpr int most_events_at_once = 1024;

constexpr unsigned readable = SND_SEQ_PORT_CAP_READ | SND_SEQ_PORT_CAP_SUBS_READ;
constexpr unsigned writable = SND_SEQ_PORT_CAP_WRITE | SND_SEQ_PORT_CAP_SUBS_WRITE;

int checked(int result) {
    if (result < 0) throw std::runtime_error(snd_strerror(result));
    return result;
}

template <class Object, class Result, class Make>
auto owned(Result (*free)(Object*), Make make) {
    Object* object = nullptr;
    checked(make(&object));
    return std::unique_ptr<Object, Result (*)(Object*)>(object, free);
}

}  // namespace

struct Sequencer::Parts {
    /// The other end's client and port, and whether it sends to us.
    using Connection = std::tuple<int, int, bool>;

    explicit Parts(MidiPortRequest wanted) : request(std::move(wanted)) {
        checked(snd_seq_set_client_name(handle.get(), request.client_name.c_str()));
        snd_seq_set_client_pool_input(handle.get(), sequencer_pool);
        snd_midi_event_no_status(codec.get(), 1);
        // The input comes first, so that `aplaymidi -p ffdnd` finds it.
        input = add_port(midi_in_name, writable);
        output = add_port(midi_out_name, readable);
        // Before the first scan, so that no port is missed.
        const int listener =
            add_port("announcements", SND_SEQ_PORT_CAP_WRITE | SND_SEQ_PORT_CAP_NO_EXPORT);
        checked(snd_seq_connect_from(handle.get(), listener, SND_SEQ_CLIENT_SYSTEM,
                                     SND_SEQ_PORT_SYSTEM_ANNOUNCE));
    }

    int add_port(const char* name, unsigned capabilities) const {
        return checked(snd_seq_create_simple_port(
            handle.get(), name, capabilities,
            SND_SEQ_PORT_TYPE_MIDI_GENERIC | SND_SEQ_PORT_TYPE_APPLICATION));
    }

    void scan() {
        const auto client = owned(snd_seq_client_info_free, snd_seq_client_info_malloc);
        const auto port = owned(snd_seq_port_info_free, snd_seq_port_info_malloc);
        std::set<Connection> now;
        snd_seq_client_info_set_client(client.get(), SND_SEQ_CLIENT_SYSTEM);
        while (snd_seq_query_next_client(handle.get(), client.get()) >= 0) {
            const int id = snd_seq_client_info_get_client(client.get());
            if (id == snd_seq_client_id(handle.get())) continue;
            snd_seq_port_info_set_client(port.get(), id);
            snd_seq_port_info_set_port(port.get(), -1);
            while (snd_seq_query_next_port(handle.get(), port.get()) >= 0) {
                const std::string name = std::string(snd_seq_client_info_get_name(client.get())) +
                                         ":" + snd_seq_port_info_get_name(port.get());
                const unsigned can = snd_seq_port_info_get_capability(port.get());
                if ((can & SND_SEQ_PORT_CAP_NO_EXPORT) != 0 || !request.wants(name)) continue;
                for (const unsigned way : {readable, writable}) {
                    const Connection connection{id, snd_seq_port_info_get_port(port.get()),
                                                way == readable};
                    if ((can & way) == way && connect(connection, name)) now.insert(connection);
                }
            }
        }
        for (const Connection& connection : made) {
            if (now.contains(connection)) continue;
            disconnect(connection);
            has_lost_source |= std::get<bool>(connection);
        }
        made = std::move(now);
        needs_scan = false;
    }

    bool connect(const Connection& connection, const std::string& name) const {
        const auto [client, port, is_source] = connection;
        const int result = is_source ? snd_seq_connect_from(handle.get(), input, client, port)
                                     : snd_seq_connect_to(handle.get(), output, client, port);
        const char* const way = is_source ? "from" : "to";
        if (result >= 0) {
            log::info("MIDI is connected ", way, " '", name, "'");
        } else if (!made.contains(connection)) {
            log::warning("MIDI can't be connected ", way, " '", name, "': ", snd_strerror(result));
            return false;
        }
        return true;
    }

    void disconnect(const Connection& connection) const {
        const auto [client, port, is_source] = connection;
        if (is_source) {
            snd_seq_disconnect_from(handle.get(), input, client, port);
        } else {
            snd_seq_disconnect_to(handle.get(), output, client, port);
        }
    }

    void hear_announcement(const snd_seq_event_t& event) {
        if (event.type == SND_SEQ_EVENT_PORT_SUBSCRIBED) {
            has_new_listener |= event.data.connect.sender.client == snd_seq_client_id(handle.get());
        }
        if (event.type == SND_SEQ_EVENT_PORT_UNSUBSCRIBED) {
            has_lost_source |= event.data.connect.dest.client == snd_seq_client_id(handle.get());
        }
        needs_scan |=
            event.type == SND_SEQ_EVENT_PORT_START || event.type == SND_SEQ_EVENT_PORT_CHANGE ||
            event.type == SND_SEQ_EVENT_PORT_EXIT || event.type == SND_SEQ_EVENT_CLIENT_CHANGE;
    }

    MidiPortRequest request;
    std::unique_ptr<snd_seq_t, int (*)(snd_seq_t*)> handle =
        owned(snd_seq_close, [](snd_seq_t** opened) {
            return snd_seq_open(opened, "default", SND_SEQ_OPEN_DUPLEX, SND_SEQ_NONBLOCK);
        });
    std::unique_ptr<snd_midi_event_t, void (*)(snd_midi_event_t*)> codec =
        owned(snd_midi_event_free,
              [](snd_midi_event_t** created) { return snd_midi_event_new(16, created); });
    int input = 0;
    int output = 0;
    /// Only these are ours to undo.
    std::set<Connection> made;
    bool needs_scan = true;
    bool has_new_listener = false;
    bool has_lost_source = false;
};

Sequencer::Sequencer(MidiPortRequest request)
    : parts_(std::make_unique<Parts>(std::move(request))) {}

Sequencer::~Sequencer() = default;

const MidiPortRequest& Sequencer::request() const { return parts_->request; }

void Sequencer::reconnect(MidiPortRequest request) {
    parts_->request = std::move(request);
    parts_->needs_scan = true;
}

void Sequencer::take_input(const std::function<void(const MidiEvent&)>& receive) {
    for (int count = 0; count < most_events_at_once; ++count) {
        snd_seq_event_t* event = nullptr;
        const int result = snd_seq_event_input(parts_->handle.get(), &event);
        if (result == -ENOSPC) {
            // A flood has overrun the queue, and announcements may have gone with it.
            parts_->needs_scan = true;
            continue;
        }
        if (result < 0) break;
        if (event->source.client == SND_SEQ_CLIENT_SYSTEM) {
            parts_->hear_announcement(*event);
            continue;
        }
        // One event may stand for four controllers. Longer ones are SysEx, and give an error.
        std::array<unsigned char, 12> bytes{};
        const long size =
            snd_midi_event_decode(parts_->codec.get(), bytes.data(), bytes.size(), event);
        MidiParser parser;
        for (long index = 0; index < size; ++index) {
            if (const auto parsed = parser.read(bytes[index])) receive(*parsed);
        }
    }
    if (parts_->needs_scan) parts_->scan();
}

bool Sequencer::send(const MidiEvent& event) {
    const MidiBytes bytes = encode_midi(event);
    snd_seq_event_t encoded{};
    snd_midi_event_encode(parts_->codec.get(), bytes.data.data(), static_cast<long>(bytes.size),
                          &encoded);
    encoded.source.port = static_cast<unsigned char>(parts_->output);
    snd_seq_ev_set_subs(&encoded);
    snd_seq_ev_set_direct(&encoded);
    // Any other error is one listener's, and the rest must not get the event again and again.
    return snd_seq_event_output_direct(parts_->handle.get(), &encoded) != -EAGAIN;
}

bool Sequencer::has_listener() const {
    const auto port = owned(snd_seq_port_info_free, snd_seq_port_info_malloc);
    return snd_seq_get_port_info(parts_->handle.get(), parts_->output, port.get()) >= 0 &&
           snd_seq_port_info_get_read_use(port.get()) > 0;
}

bool Sequencer::take_new_listener() { return std::exchange(parts_->has_new_listener, false); }

bool Sequencer::take_lost_source() { return std::exchange(parts_->has_lost_source, false); }

}  // namespace ffdn
