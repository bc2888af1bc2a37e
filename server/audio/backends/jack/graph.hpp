// Reads a JACK server's ports. For the DeviceWatcher's thread.
#pragma once

#include <string>
#include <vector>

#include "server/audio/backends/jack/library.hpp"
#include "server/audio/backends/jack/route.hpp"

namespace ffdn {

/// Copies a list that the library has made, and frees it.
std::vector<std::string> take_names(const JackLibrary& jack, const char** names);

/// All audio ports, in the server's order.
std::vector<JackPort> read_ports(const JackLibrary& jack, jack_client_t* client);

/// What a server has before ffdnd joins it.
struct JackSurvey {
    std::vector<JackPort> ports{};
    /// 0 if there is no server.
    int sample_rate = 0;
};

/// Asks through a short-lived client, so no other may be open. The library may be null.
JackSurvey survey_jack_server(const JackLibrary* jack);

}  // namespace ffdn
