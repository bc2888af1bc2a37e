// ffdn fit: a preset that measures like a recorded room.
#include "core/analysis/fit/fit.hpp"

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
#include "core/parameters/words.hpp"
#include "server/settings/preset_file.hpp"
#include "server/sound_files/sound_reader.hpp"

namespace ffdn {
namespace {

constexpr std::size_t most_room_samples = std::size_t{1} << 26;

struct FitArguments {
    std::string room;
    std::string output;
    ReportOptions report;
    std::optional<std::int64_t> channel;
};

void check_files(const FitArguments& arguments) {
    // Above all, this keeps a recording safe when the two names are swapped.
    if (!lower_case(arguments.output).ends_with(".yaml")) {
        throw std::invalid_argument(
            "a preset's name must end in .yaml, not " +
            in_quotes(std::filesystem::path(arguments.output).filename().string()));
    }
    check_destination(arguments.output, arguments.room);
    arguments.report.check(arguments.room);
}

RoomFit fit_file(const FitArguments& arguments) {
    std::vector<std::string> doubts;
    const Recording recording = read_sound_file(
        arguments.room, [&](const std::string& doubt) { doubts.push_back(doubt); },
        most_room_samples);
    Response response(recording.channels, recording.sample_rate);
    if (const auto channel = arguments.channel) {
        if (std::cmp_greater(*channel, response.channels.size())) {
            throw FileError(arguments.room,
                            "it has " + count_of(response.channels.size(), "channel") +
                                ", so there is no channel " + std::to_string(*channel));
        }
        response = {response.channels[*channel - 1], response.sample_rate};
    }
    for (const std::string& doubt : doubts) warn(doubt);
    try {
        return fit_room(response, ProgressLine("Fitting").reporter());
    } catch (const NotARoom& refusal) {
        throw FileError(arguments.room, refusal.what());
    }
}

void print_comparison(const RoomFit& fit) {
    std::vector<Row> rows{
        {"Octave", "T30 (s)", "", "EDT (s)", "", "C80 (dB)", "", "Level (dB)", "", "Coherence", ""},
        {"(Hz)", "room", "fit", "room", "fit", "room", "fit", "room", "fit", "room", "fit"}};
    for (const OctaveMatch& octave : fit.octaves) {
        Row& row = rows.emplace_back(Row{fixed(octave.centre_hz, 0)});
        const auto add = [&](Figure RoomFigures::* figure, int decimals) {
            row.push_back(fixed((octave.room.*figure).value, decimals));
            row.push_back(fixed((octave.result.*figure).value, decimals));
        };
        add(&RoomFigures::t30, 2);
        add(&RoomFigures::edt, 2);
        add(&RoomFigures::c80_db, 1);
        add(&RoomFigures::level_db, 1);
        add(&RoomFigures::coherence, 2);
    }
    std::cout << "Room against fit\n";
    print_table(rows);
    std::cout << '\n';
}

void print_fit(const std::string& file, const RoomFit& fit) {
    const Settings& settings = fit.settings;
    const auto early_frames = static_cast<double>(settings.recorded.channels().front().size());
    print_section(printable(file),
                  {{"Decay", fixed(settings.decay_seconds, 2) + " s"},
                   {"Size", fixed(settings.size_metres, 0) + " m, in " +
                                std::to_string(settings.lines) + " lines"},
                   {"Spread", fixed(settings.spread_ms, 0) + " ms, in " +
                                  count_of(static_cast<std::size_t>(settings.stages), "stage")},
                   {"Recorded reflections",
                    fixed(1000 * early_frames / RecordedReflections::sample_rate, 0) + " ms, " +
                        count_of(settings.recorded.channels().size(), "channel")}});
    print_comparison(fit);
    const FitErrors& errors = fit.errors;
    print_section("Mean error", {{"T30", describe(errors.t30_percent, 1, "%")},
                                 {"EDT", describe(errors.edt_percent, 1, "%")},
                                 {"C80", describe(errors.c80_db, 2, "dB")},
                                 {"Level", describe(errors.level_db, 2, "dB")},
                                 {"Coherence", describe(errors.coherence, 3)},
                                 {"Echo density", describe(errors.density_rms, 3)}});
    for (const std::string& note : fit.notes) std::cout << "Note: " << note << ".\n";
}

void write_fit(const FitArguments& arguments) {
    check_files(arguments);
    const RoomFit fit = fit_file(arguments);
    const std::string name = std::filesystem::path(arguments.room).filename();
    write_report_file(
        arguments.output,
        preset_text({.settings = fit.settings, .description = "Fitted to " + printable(name)}));
    if (const std::string& file = arguments.report.plot_file; !file.empty()) {
        write_report_file(file, plot_fit(name, fit));
    }
    if (arguments.report.json) return print_json(fit);
    print_fit(arguments.output, fit);
}

}  // namespace

Command fit_command() {
    const auto arguments = std::make_shared<FitArguments>();
    Command command{
        .name = "fit",
        .summary = "Make a preset that measures like a recorded room",
        .options = {{"ROOM", "FILE", "The room's impulse response", &arguments->room},
                    {"OUT", "FILE.yaml", "The preset to write", &arguments->output},
                    {"--channel", "N", "Fit this channel alone, as mono", &arguments->channel, 1,
                     1024}},
        .examples = {"ffdn fit chapel.wav chapel.yaml",
                     "ffdn fit chapel.flac chapel.yaml --json --plot chapel.svg"},
        .run = [arguments] { write_fit(*arguments); },
    };
    arguments->report.declare(command.options,
                              "Draw the room's decay and figures beside the fit's");
    return command;
}

}  // namespace ffdn
