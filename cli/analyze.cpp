// ffdn analyze: the density, decay, clarity and texture of an impulse response file.
#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <memory>
#include <utility>

#include "cli/command.hpp"
#include "cli/plot/figures.hpp"
#include "cli/report/json.hpp"
#include "cli/report/output.hpp"
#include "cli/report/progress.hpp"
#include "cli/report/table.hpp"
#include "core/analysis/response/recording_faults.hpp"
#include "core/parameters/words.hpp"
#include "server/sound_files/sound_reader.hpp"

namespace ffdn {
namespace {

constexpr std::size_t most_samples = std::size_t{1} << 25;
constexpr int highest_rate = 1'000'000;

struct AnalyzeArguments {
    std::string file;
    ReportOptions report;
    std::optional<std::int64_t> hop;
    std::optional<std::int64_t> channel;
};

Recording read_response(const std::string& file, std::optional<std::int64_t> only_channel,
                        const Warn& on_doubt) {
    Recording recording = read_sound_file(file, on_doubt, most_samples);
    if (recording.sample_rate > highest_rate) {
        throw FileError(file,
                        "its rate is over the limit of " + std::to_string(highest_rate) + " Hz");
    }
    if (only_channel) {
        if (std::cmp_greater(*only_channel, recording.channels.size())) {
            throw FileError(file, "it has " + count_of(recording.channels.size(), "channel") +
                                      ", so there is no channel " + std::to_string(*only_channel));
        }
        std::swap(recording.channels.front(), recording.channels[*only_channel - 1]);
        recording.channels.resize(1);
    }
    for (const std::vector<float>& channel : recording.channels) {
        const auto bad = std::ranges::find_if(channel, [](float x) { return !std::isfinite(x); });
        if (bad != channel.end()) {
            throw FileError(file, "frame " + std::to_string(bad - channel.begin()) +
                                      " is NaN or infinite, so nothing can be measured");
        }
    }
    if (without_silence({recording.channels, 1}).frames() == 0) {
        const std::string subject = only_channel ? "that channel" : "it";
        throw FileError(file, subject + " is silent, so there is nothing to measure");
    }
    return recording;
}

void print_figures(const std::string& file, const Response& response,
                   const ResponseAnalysis& analysis) {
    const SoundFigures& sound = analysis.sound;
    const double seconds = static_cast<double>(response.frames()) / response.sample_rate;
    print_section(
        printable(file),
        {{"Format", count_of(response.channels.size(), "channel") + ", " +
                        fixed(response.sample_rate, 0) + " Hz, " + fixed(seconds, 2) + " s"},
         {"First arrival", fixed(1000 * sound.first_arrival_seconds, 1) + " ms"},
         {"Noise floor", sound.noise_db.measured()
                             ? describe(sound.noise_db, 0, "dB") + " against the peak, reached " +
                                   describe(sound.noise_seconds, 2, "s") + " later"
                             : "none found"}});
    print_section(
        "Echo density, from the first arrival",
        {{"Mixing time, Abel-Huang", describe(sound.mixing_seconds, 0, "ms", 1000)},
         {"Mixing time, sorted fit", describe(analysis.fitted_mixing_seconds, 0, "ms", 1000)},
         {"Late density", describe(sound.late_density, 2, "(noise: 1)")}});
    const std::string lag = "at " + describe(sound.texture.flutter_lag_seconds, 1, "ms", 1000);
    print_section(
        "Tail",
        {{"Colouration", describe(sound.texture.colouration_db, 2, "dB (noise: 5.57)")},
         {"Flutter", describe(sound.texture.flutter, 3, lag)},
         {"Envelope", describe(sound.envelope_db, 2, "dB")},
         {"Left/right correlation", describe(sound.correlation, 3)},
         {"Left over right", describe(analysis.balance_db, 2, "dB")},
         {"Worst octave in mono", describe(analysis.mono_loss_db, 2, "dB under the average")}});
}

/// A figure that is missing has a letter in its place, and its reason under the table.
void print_decay(const ResponseAnalysis& analysis) {
    std::vector<std::string_view> reasons;
    const auto letter = [](std::size_t index) {
        return std::string{'(', static_cast<char>('a' + index), ')'};
    };
    const auto cell = [&](const Figure& figure, int decimals, double scale = 1) {
        if (figure.measured()) return fixed(scale * figure.value, decimals);
        const std::size_t index = std::ranges::find(reasons, figure.why_missing) - reasons.begin();
        if (index == reasons.size()) reasons.push_back(figure.why_missing);
        return letter(index);
    };
    const auto row = [&](const std::string& name, const DecayFigures& decay) {
        return Row{name,
                   cell(decay.t30, 2),
                   cell(decay.edt, 2),
                   cell(decay.t20, 2),
                   cell(decay.clarity.c50_db, 1),
                   cell(decay.clarity.c80_db, 1),
                   cell(decay.clarity.centre_seconds, 0, 1000)};
    };
    std::vector<Row> rows{{"Octave (Hz)", "T30 (s)", "EDT (s)", "T20 (s)", "C50 (dB)", "C80 (dB)",
                           "Centre (ms)", "Level (dB)"}};
    for (const OctaveFigures& octave : analysis.octaves) {
        rows.push_back(row(fixed(octave.centre_hz, 0), octave.decay));
        rows.back().push_back(cell(octave.level_db, 1));
    }
    rows.push_back(row("All", analysis.broadband));
    std::cout << "Decay and clarity\n";
    print_table(rows);
    for (std::size_t index = 0; index < reasons.size(); ++index) {
        std::cout << "  " << letter(index) << " not measured: " << reasons[index] << '\n';
    }
}

void report(const AnalyzeArguments& arguments) {
    arguments.report.check(arguments.file);
    std::vector<std::string> file_warnings;
    Recording recording =
        read_response(arguments.file, arguments.channel, [&](const std::string& warning) {
            warn(warning);
            file_warnings.push_back(warning);
        });
    for (std::vector<float>& channel : recording.channels) remove_dc_offset(channel);
    const Response response(recording.channels, recording.sample_rate);
    ResponseAnalysis analysis =
        analyze(response, arguments.hop, ProgressLine("Analysing").reporter());
    // Ambisonics of the first three orders. Few such files are marked as what they are.
    if (const std::size_t count = response.channels.size();
        count == 4 || count == 9 || count == 16) {
        analysis.warnings.push_back(
            "all " + count_of(count, "channel") +
            " are averaged; if this is B-format, measure the room with --channel 1");
    }
    for (const std::string& warning : analysis.warnings) warn(warning);
    analysis.warnings.insert(analysis.warnings.begin(), file_warnings.begin(), file_warnings.end());

    if (const std::string& file = arguments.report.plot_file; !file.empty()) {
        const std::string name = std::filesystem::path(arguments.file).filename();
        write_report_file(file, plot_response(name, response, analysis));
    }
    if (arguments.report.json) return print_json(response, analysis);
    print_figures(arguments.file, response, analysis);
    print_decay(analysis);
}

}  // namespace

Command analyze_command() {
    const auto arguments = std::make_shared<AnalyzeArguments>();
    Command command{
        .name = "analyze",
        .summary = "Measure an impulse response, a reverb's or a room's",
        .options = {{"FILE", "FILE", "The impulse response", &arguments->file},
                    {"--channel", "N", "Measure this channel alone (default: the average of all)",
                     &arguments->channel, 1, 1024},
                    {"--hop", "FRAMES", "The step of the curves (default: about 1 ms)",
                     &arguments->hop, 1, 1 << 20}},
        .examples = {"ffdn analyze hall.wav", "ffdn analyze church.flac --json --plot church.svg"},
        .run = [arguments] { report(*arguments); },
    };
    arguments->report.declare(command.options, "Draw the response, its density and its decay");
    return command;
}

}  // namespace ffdn
