// ffdn touchosc: a tablet layout for the reverbs of a configuration.
#include <algorithm>
#include <iostream>
#include <memory>

#include "cli/command.hpp"
#include "core/parameters/words.hpp"
#include "protocol/touchosc/document.hpp"
#include "protocol/touchosc/layout.hpp"
#include "server/settings/disk.hpp"
#include "server/settings/startup.hpp"

namespace ffdn {
namespace {

struct LayoutArguments {
    std::string output;
    std::string configuration;
    std::string state_directory;
    std::optional<std::int64_t> receive_port;
};

void write_layout(const LayoutArguments& arguments) {
    if (!lower_case(arguments.output).ends_with(".tosc")) {
        throw std::invalid_argument("the layout's name must end in .tosc");
    }
    Configuration configuration;
    if (!arguments.configuration.empty())
        configuration = read_configuration(arguments.configuration);
    PresetLibrary presets(find_state_directory(arguments.state_directory));
    presets.read_folder(warn);

    const std::vector<std::string> names = presets.names();
    const bool preset_has_recording = std::ranges::any_of(names, [&](const std::string& name) {
        return !presets.named(name).settings.recorded.is_empty();
    });

    std::vector<touchosc::Reverb> reverbs;
    for (const StartingSound& start : reloaded_sounds(configuration, {}, presets, warn)) {
        const Sound& sound = start.sound;
        const ReverbConfiguration& reverb = configuration.reverbs[reverbs.size()];
        reverbs.push_back(
            {reverb.name, reverb.limits.clamp(sound.settings, configuration.audio.sample_rate),
             sound.preset, reverb.custom != nullptr,
             preset_has_recording || !sound.settings.recorded.is_empty(), reverb.limits});
    }
    if (names.size() > touchosc::most_preset_buttons) {
        warn("only the first " + std::to_string(touchosc::most_preset_buttons) + " of " +
             std::to_string(names.size()) + " presets have a button");
    }
    const auto receive_port =
        static_cast<std::uint16_t>(arguments.receive_port.value_or(touchosc::usual_receive_port));
    replace_file(arguments.output,
                 touchosc::document_bytes(touchosc::tablet_layout(reverbs, names, receive_port)));

    std::cout << "In TouchOSC, add a UDP connection to the daemon's machine with send port "
              << configuration.control.port << " and receive port " << receive_port << ".\n";
    if (configuration.control.bind == "localhost") {
        std::cout << "For a tablet to reach it, the daemon needs --bind 0.0.0.0.\n";
    }
}

}  // namespace

Command touchosc_command() {
    const auto arguments = std::make_shared<LayoutArguments>();
    return {
        .name = "touchosc",
        .summary = "Write a TouchOSC layout for a tablet",
        .options =
            {
                {"OUT", "FILE", "The .tosc file to write", &arguments->output},
                {"--config", "FILE", "The daemon's configuration, for a page for each reverb",
                 &arguments->configuration},
                {"--state-dir", "DIR", "The daemon's state directory, for its user presets",
                 &arguments->state_directory},
                {"--receive-port", "N", "The port that TouchOSC listens on (default 9000)",
                 &arguments->receive_port, 1024, 65535},
            },
        .examples = {"ffdn touchosc ffdnd.tosc",
                     "ffdn touchosc stage.tosc --config /etc/ffdnd/ffdnd.yaml --receive-port 9001"},
        .run = [arguments] { write_layout(*arguments); },
    };
}

}  // namespace ffdn
