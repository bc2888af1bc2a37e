// ffdn, the offline tool: turns each subcommand's declaration into flags, help and an exit status.
#include <cmath>
#include <csignal>
#include <exception>
#include <iostream>
#include <stdexcept>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "cli/command.hpp"
#include "core/dsp/simd.hpp"
#include "core/network/network.hpp"
#include "core/parameters/text.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

constexpr int failure_status = 1;
constexpr int bad_flags_status = 2;

std::vector<Command> all_commands() {
    return {
        render_command(),  ir_command(),  export_command(), inspect_command(),  modes_command(),
        analyze_command(), fit_command(), study_command(),  touchosc_command(), presets_command(),
    };
}

double number_for(const Option& option, const std::string& text, bool whole) {
    const std::string_view unit = option.value_name == "HZ" ? "Hz" : whole ? "" : "s";
    const double value = parse_number(text, option.name, unit);
    if (value < option.minimum || value > option.maximum || (whole && value != std::floor(value))) {
        throw std::invalid_argument(option.name + " is a " + (whole ? "whole " : "") +
                                    "number from " + format_number(option.minimum) + " to " +
                                    format_number(option.maximum) + ", not " + in_quotes(text));
    }
    return value;
}

void store(const Option& option, const CLI::results_t& texts) {
    // An unset shell variable must not pass for an option that was left out.
    if (texts.back().empty()) throw std::invalid_argument(option.name + " is empty");
    std::visit(Overloaded{
                   [&](bool* flag) { *flag = true; },
                   [&](std::string* text) { *text = texts.back(); },
                   [&](std::vector<std::string>* list) { *list = texts; },
                   [&](std::optional<double>* number) {
                       *number = number_for(option, texts.back(), false);
                   },
                   [&](std::optional<std::int64_t>* number) {
                       *number = static_cast<std::int64_t>(number_for(option, texts.back(), true));
                   },
               },
               option.target);
}

void declare(CLI::App& app, const Option& option) {
    if (auto* const* flag = std::get_if<bool*>(&option.target)) {
        app.add_flag_callback(option.name, [target = *flag] { *target = true; }, option.help);
        return;
    }
    const CLI::callback_t callback = [&option](const CLI::results_t& texts) {
        store(option, texts);
        return true;
    };
    CLI::Option* const added = app.add_option(option.name, callback, option.help);
    added->type_name(option.value_name)->required(!option.name.starts_with('-'));
    if (std::holds_alternative<std::vector<std::string>*>(option.target)) {
        added->take_all()->allow_extra_args(added->get_positional());
    }
}

std::string examples(const std::vector<std::string>& lines) {
    std::string text = "Examples:";
    for (const std::string& line : lines) text += "\n  " + line;
    return text;
}

/// Names the first word that nothing took, with the subcommand or flag that it may be a slip for.
std::string explain_extra(const CLI::App& app, const std::vector<Command>& commands) {
    std::vector<std::string_view> names;
    for (const Command& command : commands) {
        if (app.get_subcommands().empty()) names.push_back(command.name);
        if (!app.got_subcommand(command.name)) continue;
        for (const Option& option : command.options) {
            if (option.name.starts_with('-')) names.push_back(option.name);
        }
    }
    const std::string word = app.remaining(true).at(0);
    const std::string hint = did_you_mean(word, names);
    return in_quotes(word) + " is not expected here" + (hint.empty() ? "; see --help" : hint);
}

int run(int count, char** arguments) {
    const std::vector<Command> commands = all_commands();
    CLI::App app("Renders and analyses the reverbs of ffdnd, without a sound card.", "ffdn");
    app.set_version_flag("--version", std::string("ffdn " FFDN_VERSION));
    app.require_subcommand(0, 1);
    app.get_formatter()->column_width(26);
    app.get_formatter()->label("REQUIRED", "");
    std::vector<std::string> first_examples;
    for (const Command& command : commands) {
        CLI::App* const subcommand = app.add_subcommand(command.name, command.summary);
        for (const Option& option : command.options) declare(*subcommand, option);
        subcommand->footer(examples(command.examples));
        first_examples.push_back(command.examples.front());
    }
    app.footer(examples(first_examples) + "\n\n'ffdn SUBCOMMAND --help' has more.");

    try {
        app.parse(count, arguments);
    } catch (const CLI::Success& request) {
        return app.exit(request);
    } catch (const CLI::ExtrasError&) {
        throw std::invalid_argument(explain_extra(app, commands));
    } catch (const CLI::ParseError& error) {
        throw std::invalid_argument(std::string(error.what()) + "; see --help");
    } catch (const Refusal& refusal) {
        throw std::invalid_argument(refusal.what());
    }
    for (const Command& command : commands) {
        if (!app.got_subcommand(command.name)) continue;
        instruction_set();  // Refuses a mistyped FFDN_SIMD before any work is done.
        command.run();
        if (!std::cout.flush()) throw std::runtime_error("can't write to standard output");
        return 0;
    }
    std::cerr << app.help();
    return bad_flags_status;
}

void report(const std::string& message) { std::cerr << "ffdn: " << printable(message) << '\n'; }

}  // namespace

void warn(const std::string& message) { report("warning: " + message); }

}  // namespace ffdn

int main(int count, char** arguments) {
    std::signal(SIGXFSZ, SIG_IGN);  // A file size limit is then an error like a full disk.
    try {
        return ffdn::run(count, arguments);
    } catch (const std::invalid_argument& error) {
        ffdn::report(error.what());
        return ffdn::bad_flags_status;
    } catch (const std::exception& error) {
        ffdn::report(error.what());
        return ffdn::failure_status;
    }
}
