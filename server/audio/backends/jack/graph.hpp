// Reads a JACK server's ports. For the DeviceWatcher's thread.
#pragma once

#include <array>
#include <atomic>
#include <string>
#include <vector>

#include "server/audio/backends/jack/library.hpp"
#include "server/audio/backends/jack/route.hpp"

namespace ffdn {

/// Copies a list that the library has made, and frees it.
std::vector<std::string> take_names(const JackLibrary& jack, const char** names);

/// Empty where there is none.
std::array<std::string, 2> aliases_of(const JackLibrary& jack, const jack_port_t* port);

/// All audio ports, in the server's order.
std::vector<JackPort> read_ports(const JackLibrary& jack, jack_client_t* client);

/// What a server has before ffdnd joins it.
struct JackSurvey {
    std::vector<JackPort> ports{};
    /// 0 if there is no server.
    int sample_rate = 0;
};

/// Looks at a server through a client with no ports. On PipeWire that stays open from one look to
/// the next: each new client asks rtkit for priority, and a user gets only so many answers.
class JackProbe {
public:
    /// No other client may be open. The library may be null.
    JackSurvey survey(const JackLibrary* jack);
    void close() { client_.reset(); }

private:
    std::atomic<bool> server_has_gone_ = false;
    JackClient client_{nullptr, nullptr};
};

}  // namespace ffdn
