#include "server/audio/backends/jack/graph.hpp"

namespace ffdn {

std::array<std::string, 2> aliases_of(const JackLibrary& jack, const jack_port_t* port) {
    const auto size = static_cast<std::size_t>(jack.port_name_size());
    std::string text(2 * size, '\0');
    const std::array aliases{text.data(), text.data() + size};
    jack.port_get_aliases(port, aliases.data());
    return {aliases[0], aliases[1]};
}

std::vector<std::string> take_names(const JackLibrary& jack, const char** names) {
    const std::unique_ptr<void, decltype(jack.free)> list(static_cast<void*>(names), jack.free);
    std::vector<std::string> copies;
    for (; names != nullptr && *names != nullptr; ++names) copies.emplace_back(*names);
    return copies;
}

std::vector<JackPort> read_ports(const JackLibrary& jack, jack_client_t* client) {
    std::vector<JackPort> ports;
    // Always all of them: the library takes a name for a regular expression, and names such as
    // "Digital Stereo (HDMI)" don't match themselves.
    for (const std::string& name :
         take_names(jack, jack.get_ports(client, nullptr, JACK_DEFAULT_AUDIO_TYPE, 0))) {
        const jack_port_t* const port = jack.port_by_name(client, name.c_str());
        if (port == nullptr) continue;
        const int flags = jack.port_flags(port);
        ports.push_back(
            {name, (flags & JackPortIsOutput) != 0, (flags & JackPortIsPhysical) != 0, name});
        if (!jack.is_pipewire) continue;
        const auto [path, alias] = aliases_of(jack, port);
        ports.back().path = path.empty() ? name : path;
        ports.back().alias = alias;
        ports.back().serial = jack.port_uuid(port);
    }
    if (jack.is_pipewire) mark_pipewire_devices(ports);
    return ports;
}

JackSurvey JackProbe::survey(const JackLibrary* jack) {
    if (jack == nullptr || server_has_gone_) close();
    if (jack == nullptr) return {};
    if (!client_) {
        client_ = open_jack_client(*jack, "ffdnd-probe");
        if (!client_) return {};
        flag_server_shutdown(*jack, client_.get(), server_has_gone_);
        // Only an active client hears of the shutdown. And PipeWire lists the user's default
        // devices first only once it has said which they are, which activating waits for.
        if (jack->is_pipewire) jack->activate(client_.get());
    }
    JackSurvey survey{read_ports(*jack, client_.get()),
                      static_cast<int>(jack->get_sample_rate(client_.get()))};
    if (!jack->is_pipewire) close();
    return survey;
}

}  // namespace ffdn
