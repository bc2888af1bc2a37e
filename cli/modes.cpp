// ffdn modes: a network's poles and residues, and how evenly they decay.
#include <cmath>
#include <iostream>
#include <memory>
#include <utility>

#include "cli/command.hpp"
#include "cli/plot/figures.hpp"
#include "cli/report/json.hpp"
#include "cli/report/output.hpp"
#include "cli/report/progress.hpp"
#include "cli/report/table.hpp"
#include "cli/sound_options.hpp"
#include "core/analysis/modes/resynthesis.hpp"
#include "core/network/validate.hpp"
#include "core/parameters/text.hpp"

namespace ffdn {
namespace {

struct ModesArguments {
    SoundOptions sound;
    ReportOptions report;
    std::optional<std::int64_t> rate;
    std::optional<std::int64_t> input;
    std::optional<std::int64_t> output;
    std::string csv_file;
};

std::size_t channel(const std::string& flag, std::optional<std::int64_t> given, std::size_t count) {
    if (given && std::cmp_greater(*given, count)) {
        throw std::invalid_argument(flag + " is at most " + std::to_string(count) +
                                    " for this sound, not " + std::to_string(*given));
    }
    return given.value_or(1) - 1;
}

/// A network file names no decay time, and a frozen reverb has none.
std::optional<DecayCurve> target_of(const SoundOptions& sound, double sample_rate) {
    if (sound.is_network()) return std::nullopt;
    const Settings settings = sound.sound(sample_rate).settings;
    if (settings.freeze) return std::nullopt;
    return DecayCurve(settings, sample_rate);
}

std::string csv_of(std::span<const Mode> modes, double sample_rate) {
    std::string text = "pole_re,pole_im,residue_re,residue_im,frequency_hz,t60_s\n";
    for (const Mode& mode : modes) {
        for (const double value :
             {mode.pole.real(), mode.pole.imag(), mode.residue.real(), mode.residue.imag(),
              mode.frequency_hz(sample_rate), mode.t60_seconds(sample_rate)}) {
            text += format_number(value) + ",";
        }
        text.back() = '\n';
    }
    return text;
}

void print_counts(const ModalDecomposition& decomposition, const ModeSummary& summary,
                  double resynthesis) {
    std::vector<Row> rows{{"Poles", std::to_string(decomposition.modes.size()) +
                                        (summary.unconverged == 0 ? ", all converged" : "")}};
    for (const auto& [name, count] : {std::pair{"Not converged", summary.unconverged},
                                      {"Repeated", summary.repeated},
                                      {"The filters' own", summary.from_filters},
                                      {"Lossless", summary.lossless},
                                      {"Growing", summary.growing}}) {
        if (count > 0) rows.push_back({name, std::to_string(count)});
    }
    if (summary.off_target) {
        rows.push_back({"Over 5% off the target", std::to_string(*summary.off_target)});
    }
    const std::string error =
        std::isfinite(resynthesis) ? significant(resynthesis, 2) : "unbounded";
    rows.push_back({"Resynthesis error", error + " against the engine, from sample " +
                                             std::to_string(decomposition.first_sample)});
    print_section("Modal decomposition, conjugates included", rows);
}

void print_bands(const ModeSummary& summary) {
    const auto row = [&](const std::string& name, const ModalBand& band) {
        const Spread& seconds = band.t60_seconds;
        Row cells{name, std::to_string(band.poles), fixed(seconds.least, 3),
                  fixed(seconds.median, 3), fixed(seconds.most, 3)};
        if (summary.off_target) {
            cells.insert(cells.end(), {percent(band.error.least), percent(band.error.median),
                                       percent(band.error.most)});
        }
        return cells;
    };
    std::vector<Row> rows{{"Band (Hz)", "Poles", "Shortest", "Median", "Longest"}};
    if (summary.off_target) rows[0].insert(rows[0].end(), {"Error from", "Median", "To"});
    for (const ModalBand& band : summary.octaves) {
        rows.push_back(row(fixed(band.low_hz, 0) + " to " + fixed(band.high_hz, 0), band));
    }
    rows.push_back(row("All", summary.whole));
    std::cout << "T60 of the decaying modes in seconds"
              << (summary.off_target ? ", and its error against the target\n" : "\n");
    print_table(rows);
}

void report(const ModesArguments& arguments) {
    arguments.report.check(arguments.sound.network_file);
    check_destination(arguments.csv_file, arguments.sound.network_file);
    const Network network = arguments.sound.network(arguments.rate);
    const double rate = network.sample_rate;
    const ModeRequest request{.input = channel("--input", arguments.input, network.inputs()),
                              .output = channel("--output", arguments.output, network.outputs())};
    const std::optional<DecayCurve> target = target_of(arguments.sound, rate);

    const ModalDecomposition decomposition =
        decompose(network, request, ProgressLine("Finding the modes").reporter());
    const ModeSummary summary = summarize(decomposition.modes, target, rate);
    const double resynthesis = resynthesis_error(network, request, decomposition);
    if (summary.unconverged > 0) {
        warn(count_of(summary.unconverged, "pole") +
             " did not converge; they are left out of the figures, but not of --csv");
    }
    if (!(resynthesis < 1e-4) && summary.growing == 0) {
        warn(
            "these modes don't add up to the response; a repeated pole that feeds itself, or "
            "extreme loss, can cause that");
    }

    if (!arguments.csv_file.empty()) {
        write_report_file(arguments.csv_file, csv_of(decomposition.modes, rate));
    }
    if (const std::string& file = arguments.report.plot_file; !file.empty()) {
        write_report_file(
            file, plot_modes(arguments.sound.name(), decomposition.modes, summary, target, rate));
    }
    if (arguments.report.json) return print_json(network, decomposition, summary, resynthesis);
    print_counts(decomposition, summary, resynthesis);
    if (!summary.decaying.empty()) print_bands(summary);
}

}  // namespace

Command modes_command() {
    const auto arguments = std::make_shared<ModesArguments>();
    Command command{
        .name = "modes",
        .summary = "Find a network's modes, and how evenly they decay",
        .options = {rate_option(arguments->rate),
                    {"--input", "K", "The residues' input, from 1 (default 1)", &arguments->input,
                     1, most_channels},
                    {"--output", "K", "The residues' output, from 1 (default 1)",
                     &arguments->output, 1, most_channels},
                    {"--csv", "FILE", "Write every pole and residue", &arguments->csv_file}},
        .examples = {"ffdn modes --set lines=4 --set size=15 --plot modes.svg",
                     "ffdn modes --network scatter.yaml --csv poles.csv"},
        .run = [arguments] { report(*arguments); },
    };
    arguments->sound.declare(command.options);
    arguments->report.declare(command.options, "Draw the modes' decay and strength");
    return command;
}

}  // namespace ffdn
