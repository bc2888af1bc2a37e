// ffdn export: the network behind a sound, as a network file.
#include <iostream>
#include <memory>

#include "cli/command.hpp"
#include "cli/sound_options.hpp"
#include "server/settings/network_file.hpp"

namespace ffdn {
namespace {

struct ExportArguments {
    SoundOptions sound;
    std::optional<std::int64_t> rate;
};

}  // namespace

Command export_command() {
    const auto arguments = std::make_shared<ExportArguments>();
    Command command{
        .name = "export",
        .summary = "Print the network behind a sound as a network file",
        .options = {rate_option(arguments->rate)},
        .examples = {"ffdn export --set lines=4 --set stages=2 > velvet.yaml",
                     "ffdn export --preset hall --rate 96000 > hall.yaml"},
        .run = [arguments] { write_network(std::cout, arguments->sound.network(arguments->rate)); },
    };
    arguments->sound.declare(command.options);
    return command;
}

}  // namespace ffdn
