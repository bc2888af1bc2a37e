// ffdn fit: a preset that measures like a recorded room.
#include "core/analysis/fit/fit.hpp"

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <iterator>
#include <memory>
#include <span>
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
    /// The room's one or two files, and then the preset's.
    std::vector<std::string> files;
    std::string layout;
    ReportOptions report;
    std::optional<std::int64_t> channel;

    [[nodiscard]] std::span<const std::string> rooms() const {
        return std::span(files).first(files.size() - 1);
    }
    [[nodiscard]] const std::string& output() const { return files.back(); }
};

void check_arguments(const FitArguments& arguments) {
    if (arguments.files.size() < 2 || arguments.files.size() > 3) {
        throw std::invalid_argument(
            "fit takes a room's file or a pair of files, and then the preset to write; see --help");
    }
    // Above all, this keeps a recording safe when the names are swapped.
    if (!lower_case(arguments.output()).ends_with(".yaml")) {
        throw std::invalid_argument(
            "a preset's name must end in .yaml, not " +
            in_quotes(std::filesystem::path(arguments.output()).filename().string()));
    }
    if (arguments.channel && !arguments.layout.empty() &&
        room_layout_named(arguments.layout, "--layout") != RoomLayout::mono) {
        throw std::invalid_argument("--channel fits one channel as mono, so leave out --layout");
    }
    for (const std::string& room : arguments.rooms()) {
        check_destination(arguments.output(), room);
        arguments.report.check(room);
    }
}

/// Puts the second file's channels after the first's, and pads the shorter file with silence.
void join_pair(Recording& left, Recording right, const std::string& names) {
    if (left.sample_rate != right.sample_rate) {
        throw FileError(names, "a pair must have one sample rate, not " +
                                   std::to_string(left.sample_rate) + " and " +
                                   std::to_string(right.sample_rate) + " Hz");
    }
    if (left.channels.size() != right.channels.size() || left.channels.size() > 2) {
        throw FileError(names, "a pair is two stereo files or two mono ones, but these have " +
                                   std::to_string(left.channels.size()) + " and " +
                                   count_of(right.channels.size(), "channel"));
    }
    const std::size_t frames = std::max(left.channels[0].size(), right.channels[0].size());
    std::ranges::move(right.channels, std::back_inserter(left.channels));
    for (std::vector<float>& channel : left.channels) channel.resize(frames);
}

RoomFit fit_files(const FitArguments& arguments) {
    ChannelClaims claims;
    if (!arguments.layout.empty()) claims.by_user = room_layout_named(arguments.layout, "--layout");

    std::vector<std::string> doubts;
    const auto read = [&](const std::string& file) {
        return read_sound_file(
            file, [&](const std::string& doubt) { doubts.push_back(doubt); }, most_room_samples);
    };
    const std::span rooms = arguments.rooms();
    std::string names = rooms[0];
    Recording recording = read(rooms[0]);
    claims.header_says_b_format = recording.roles == ChannelRoles::ambisonic;
    if (recording.roles == ChannelRoles::speakers) claims.header_speakers = recording.speakers;
    if (rooms.size() == 2) {
        names += " and " + rooms[1];
        join_pair(recording, read(rooms[1]), names);
        if (!claims.by_user && recording.channels.size() == 4) {
            claims.by_user = RoomLayout::true_stereo;
        }
    }

    Response response(recording.channels, recording.sample_rate);
    if (const auto channel = arguments.channel) {
        if (std::cmp_greater(*channel, response.channels.size())) {
            throw FileError(names, "it has " + count_of(response.channels.size(), "channel") +
                                       ", so there is no channel " + std::to_string(*channel));
        }
        response = {response.channels[*channel - 1], response.sample_rate};
        claims = {};
    }
    for (const std::string& doubt : doubts) warn(doubt);
    try {
        return fit_room(response, ProgressLine("Fitting").reporter(), {}, claims);
    } catch (const NotARoom& refusal) {
        throw FileError(names, refusal.what());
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
    std::cout << (fit.notes.empty() ? "" : "\n") << fit.verdict.text << '\n';
}

void write_fit(const FitArguments& arguments) {
    check_arguments(arguments);
    const RoomFit fit = fit_files(arguments);
    std::string name;
    for (const std::filesystem::path room : arguments.rooms()) {
        name += (name.empty() ? "" : " and ") + room.filename().string();
    }
    write_report_file(
        arguments.output(),
        preset_text({.settings = fit.settings, .description = "Fitted to " + printable(name)}));
    if (const std::string& file = arguments.report.plot_file; !file.empty()) {
        write_report_file(file, plot_fit(name, fit));
    }
    if (arguments.report.json) return print_json(fit);
    print_fit(arguments.output(), fit);
}

}  // namespace

Command fit_command() {
    const auto arguments = std::make_shared<FitArguments>();
    Command command{
        .name = "fit",
        .summary = "Make a preset that measures like a recorded room",
        .options =
            {{"FILES", "ROOM [RIGHT] OUT.yaml",
              "The room's impulse response, or a true-stereo pair with the left source first, "
              "and then the preset to write",
              &arguments->files},
             {"--layout", "NAME", "What the channels are: mono, stereo, true-stereo or b-format",
              &arguments->layout},
             {"--channel", "N", "Fit this channel alone, as mono", &arguments->channel, 1, 1024}},
        .examples = {"ffdn fit chapel.wav chapel.yaml",
                     "ffdn fit chapel-L.wav chapel-R.wav chapel.yaml",
                     "ffdn fit chapel.flac chapel.yaml --json --plot chapel.svg"},
        .run = [arguments] { write_fit(*arguments); },
    };
    arguments->report.declare(command.options,
                              "Draw the room's decay and figures beside the fit's");
    return command;
}

}  // namespace ffdn
