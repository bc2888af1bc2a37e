#include "server/daemon/flags.hpp"

#include <iostream>
#include <map>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

constexpr const char* examples = R"(Examples:
  ffdnd                                      play on the first sound device there is
  ffdnd --audio jack --preset plate --set decay=3
  ffdnd --bind 0.0.0.0                       take control from a tablet on the LAN
  ffdnd --audio clock --input-file drums.wav --output-file wet.wav
  ffdnd --config /etc/ffdnd/ffdnd.yaml --check

While it plays:
  echo 'ffm scalar' | nc -N localhost 7770
  echo help | nc -N localhost 7770

Exit status: 0 success, 1 failure, 2 bad flags, 78 bad configuration.)";

const std::map<std::string, log::Level> log_levels{{"debug", log::Level::debug},
                                                   {"info", log::Level::info},
                                                   {"warning", log::Level::warning},
                                                   {"warn", log::Level::warning},
                                                   {"error", log::Level::error}};

CLI::Validator whole_number(int least, int most) {
    const auto check = [=](const std::string& text) -> std::string {
        const bool digits = !text.empty() && text.size() < 10 &&
                            text.find_first_not_of("0123456789") == std::string::npos &&
                            (text == "0" || text.front() != '0');
        if (digits && std::stoi(text) >= least && std::stoi(text) <= most) return {};
        return "takes a whole number from " + std::to_string(least) + " to " +
               std::to_string(most) + ", not " + in_quotes(text);
    };
    return {check, ""};
}

void declare(CLI::App& app, Flags& flags, std::string& log_level) {
    const CLI::Validator not_empty(
        [](const std::string& text) { return std::string(text.empty() ? "is empty" : ""); }, "");
    const auto option = [&](const char* name, auto& value, const char* type, const char* help) {
        return app.add_option(name, value, help)->option_text(type)->check(not_empty);
    };
    const auto path = [&](const char* name, auto& value, const char* type, const char* help) {
        const auto take = [&value](const std::string& text) { value = text; };
        app.add_option_function<std::string>(name, take, help)->option_text(type)->check(not_empty);
    };

    path("--config", flags.config, "FILE", "The YAML configuration; none is needed");
    option("--audio", flags.audio, "API", "auto, jack, alsa, pulse or clock")
        ->transform(CLI::IsMember({"auto", "jack", "alsa", "pulse", "clock"}, CLI::ignore_case));
    option("--driver", flags.driver, "DRIVER", "How the device is reached: auto, native or rtaudio")
        ->transform(CLI::IsMember({"auto", "native", "rtaudio"}, CLI::ignore_case));
    option("--rate", flags.rate, "HZ", "The sample rate to ask the device for")
        ->check(whole_number(8000, 192000));
    option("--block", flags.block, "FRAMES", "The block length to ask the device for")
        ->check(whole_number(smallest_block, largest_block));
    option("--bind", flags.bind, "ADDRESS", "Where to listen: localhost, or 0.0.0.0 for the LAN");
    option("--port", flags.port, "N", "The control port: 7770, or 0 for a free one")
        ->check(whole_number(0, 65535));
    path("--state-dir", flags.state_dir, "DIR", "Where the last sound and user presets are kept");
    app.add_flag("--fresh", flags.fresh, "Start without the saved sound");
    option("--preset", flags.sound.preset, "NAME",
           "Load a preset; REVERB/NAME picks another reverb than the first");
    option("--set", flags.sound.sets, "NAME=VALUE", "Set a parameter: decay=3, or drums/decay=1")
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
        ->allow_extra_args(false);
    path("--input-file", flags.input_file, "FILE", "Loop a sound file as the input");
    path("--output-file", flags.output_file, "FILE", "Record the output as float WAV");
    option("--log-level", log_level, "LEVEL", "debug, info, warning or error")
        ->transform(CLI::IsMember(log_levels, CLI::ignore_case));
    app.add_flag("--check", flags.check, "Check the configuration and the flags, and exit");
    app.add_flag("--list-devices", flags.list_devices, "List the sound devices, and exit");
    app.set_version_flag("--version", "ffdnd " FFDN_VERSION, "Print the version, and exit");
}

}  // namespace

std::variant<Flags, ExitStatus> parse_flags(int count, const char* const* words) {
    CLI::App app("A reverb for live audio, played over OSC, text and the web.", "ffdnd");
    app.footer(examples);
    app.set_help_flag("-h,--help", "Print this help, and exit");
    // A later flag wins, so that a unit's or a script's flags can be overridden.
    app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
    Flags flags;
    std::string log_level = "info";
    declare(app, flags, log_level);
    try {
        app.parse(count, words);
    } catch (const CLI::Success& answer) {
        app.exit(answer);
        return ExitStatus::success;
    } catch (const CLI::ParseError& error) {
        std::cerr << "ffdnd: " << log::printable(error.what()) << " (see 'ffdnd --help')\n";
        return ExitStatus::bad_flags;
    }
    flags.log_level = log_levels.at(log_level);
    return flags;
}

Configuration configuration_from(const Flags& flags) {
    Configuration configuration =
        flags.config.empty() ? Configuration{} : read_configuration(flags.config);
    AudioConfiguration& audio = configuration.audio;
    audio.api = flags.audio.value_or(audio.api);
    audio.driver = flags.driver.value_or(audio.driver);
    audio.sample_rate = flags.rate.value_or(audio.sample_rate);
    audio.block = flags.block.value_or(audio.block);
    ControlOptions& control = configuration.control;
    control.bind = flags.bind.value_or(control.bind);
    control.port = static_cast<std::uint16_t>(flags.port.value_or(control.port));
    return configuration;
}

}  // namespace ffdn
