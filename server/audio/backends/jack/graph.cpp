#include "server/audio/backends/jack/graph.hpp"

#include <array>

namespace ffdn {
namespace {

/// PipeWire 0.3 gives a port's path as its first alias. Later ones give none, and the name serves.
std::string path_of(const JackLibrary& jack, const jack_port_t* port, const std::string& name) {
    const auto size = static_cast<std::size_t>(jack.port_name_size());
    std::string text(2 * size, '\0');
    const std::array aliases{text.data(), text.data() + size};
    jack.port_get_aliases(port, aliases.data());
    return *aliases[0] != '\0' ? aliases[0] : name;
}

}  // namespace

std::vector<std::string> take_names(const JackLibrary& jack, const char** names) {
    const std::unique_ptr<void, decltype(jack.free)> list(static_cast<void*>(names), jack.free);
    std::vector<std::string> copies;
    for (; names != nullptr && *names != nullptr; ++names) copies.emplace_back(*names);
    return copies;
}

std::vector<JackPort> read_ports(const JackLibrary& jack, jack_client_t* client) {
    std::vector<JackPort> ports;
    std::vector<std::string> paths;
    // Always all of them: the library takes a name for a regular expression, and names such as
    // "Digital Stereo (HDMI)" don't match themselves.
    for (std::string& name :
         take_names(jack, jack.get_ports(client, nullptr, JACK_DEFAULT_AUDIO_TYPE, 0))) {
        const jack_port_t* const port = jack.port_by_name(client, name.c_str());
        if (port == nullptr) continue;
        const int flags = jack.port_flags(port);
        ports.push_back(
            {std::move(name), (flags & JackPortIsOutput) != 0, (flags & JackPortIsPhysical) != 0});
        if (jack.is_pipewire) paths.push_back(path_of(jack, port, ports.back().name));
    }
    if (jack.is_pipewire) mark_pipewire_devices(ports, paths);
    return ports;
}

JackSurvey survey_jack_server(const JackLibrary* jack) {
    if (jack == nullptr) return {};
    const JackClient client = open_jack_client(*jack, "ffdnd-probe");
    if (!client) return {};
    // PipeWire lists the user's default devices first, but only once it has said which they are.
    // Activating waits for that answer.
    if (jack->is_pipewire) jack->activate(client.get());
    return {read_ports(*jack, client.get()), static_cast<int>(jack->get_sample_rate(client.get()))};
}

}  // namespace ffdn
