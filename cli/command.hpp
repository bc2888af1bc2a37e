// How a subcommand of ffdn declares itself, without the cost of compiling the flag parser.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

namespace ffdn {

struct Option {
    /// Where the value goes. A `bool` is a flag that takes none, and a vector may be repeated.
    using Target = std::variant<bool*, std::string*, std::vector<std::string>*,
                                std::optional<double>*, std::optional<std::int64_t>*>;

    /// `--seconds`, or `OUT` for a required positional argument.
    std::string name;
    /// What the help calls the value, such as `FILE`.
    std::string value_name;
    std::string help;
    Target target;
    /// For numbers. A real number is in seconds, and a whole one in Hz if `value_name` is `HZ`.
    double minimum = 0;
    double maximum = 0;
};

struct Command {
    std::string name;
    std::string summary;
    /// Their targets live in something that `run` keeps alive.
    std::vector<Option> options;
    /// Whole command lines.
    std::vector<std::string> examples;
    /// A std::invalid_argument means bad flags (status 2), any other exception a failure (1).
    std::function<void()> run;
};

/// Prints `ffdn: warning: …` on standard error.
void warn(const std::string& message);

// One source file each. main.cpp lists them.
Command render_command();
Command ir_command();
Command export_command();
Command inspect_command();
Command modes_command();
Command analyze_command();
Command fit_command();
Command study_command();
Command touchosc_command();
Command presets_command();

}  // namespace ffdn
