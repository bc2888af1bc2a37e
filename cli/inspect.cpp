// ffdn inspect: the structure and cost of a feedback matrix.
#include <algorithm>
#include <cmath>
#include <iostream>
#include <memory>
#include <sstream>

#include "cli/command.hpp"
#include "cli/plot/figures.hpp"
#include "cli/report/json.hpp"
#include "cli/report/output.hpp"
#include "cli/report/progress.hpp"
#include "cli/report/table.hpp"
#include "cli/sound_options.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

struct InspectArguments {
    SoundOptions sound;
    ReportOptions report;
    std::optional<std::int64_t> rate;
    std::string echo_path;
};

/// From "1,3,2" to lines counted from 0.
std::vector<std::size_t> parse_path(const std::string& text, std::size_t lines) {
    std::vector<std::size_t> path;
    if (text.empty()) return path;
    std::istringstream words(text + ",");
    for (std::string word; std::getline(words, word, ',');) {
        std::size_t line = 0;
        while (line < lines && std::to_string(line + 1) != trimmed(word)) ++line;
        if (line == lines) {
            throw std::invalid_argument("--echo-path takes lines from 1 to " +
                                        std::to_string(lines) + " between commas, not " +
                                        in_quotes(word));
        }
        path.push_back(line);
    }
    if (path.size() > longest_echo_path) {
        throw std::invalid_argument("--echo-path takes at most " +
                                    count_of(longest_echo_path, "line"));
    }
    return path;
}

std::string describe_degree(const Inspection& inspection) {
    const std::string degree = std::to_string(inspection.determinant_degree);
    if (!inspection.inner_delay_sum) return degree + " (a fir stage has no delays to check it by)";
    if (inspection.inner_delay_sum == inspection.determinant_degree) {
        return degree + ", equal to the sum of the inner delays";
    }
    return degree + ", but the inner delays add up to " +
           std::to_string(*inspection.inner_delay_sum);
}

void print_structure(const Network& network, const Inspection& inspection) {
    const std::size_t length = inspection.filters.taps.size();
    std::string pulses = std::to_string(inspection.most_pulses);
    if (inspection.fewest_pulses != inspection.most_pulses) {
        pulses = std::to_string(inspection.fewest_pulses) + " to " + pulses;
    }
    print_section(
        "Feedback matrix, without its attenuation",
        {{"Lines", std::to_string(network.lines())},
         {"Paraunitarity error",
          significant(inspection.paraunitarity_error, 2) +
              (inspection.paraunitary() ? "" : ", so it is not paraunitary")},
         {inspection.paraunitary() ? "McMillan degree" : "Degree of the determinant",
          describe_degree(inspection)},
         {"Main delays", count_of(inspection.main_delay_sum, "sample") + " in all"},
         {"System order", std::to_string(inspection.system_order()) + ", and " +
                              std::to_string(inspection.attenuation_filter_order) +
                              " more in the attenuation filters"},
         {"Filter length",
          count_of(length, "sample") + " (" +
              fixed(1000 * static_cast<double>(length) / network.sample_rate, 2) + " ms)" +
              (inspection.recursive ? ", the start of a response that never ends" : "")},
         {"Pulses per filter", pulses},
         {"Density", significant(inspection.density) + " pulses per sample"}});
}

void print_operations(const Inspection& inspection) {
    const auto row = [](const std::string& name, const OperationCount& count) {
        return Row{name, std::to_string(count.additions), std::to_string(count.multiplications),
                   std::to_string(count.delay_accesses)};
    };
    std::cout << "Operations per sample\n";
    print_table({{"", "Additions", "Multiplications", "Delay reads and writes"},
                 row("Lossless", inspection.operations),
                 row("With attenuation", inspection.operations_with_attenuation)});
}

void print_group_delay(const GroupDelay& delay) {
    const auto is_whole = [](double value) {
        return !(std::abs(value - std::round(value)) > 1e-6);
    };
    const std::size_t lines = delay.left.size();
    const int decimals = lines > 8 || std::ranges::all_of(delay.matrix.values(), is_whole) ? 0 : 1;
    std::vector<Row> rows{{"To \\ from"}};
    Row right{"Right"};
    for (std::size_t to = 0; to < lines; ++to) {
        rows.front().push_back(std::to_string(to + 1));
        right.push_back(fixed(delay.right[to], decimals));
        Row& row = rows.emplace_back(1, std::to_string(to + 1));
        for (std::size_t from = 0; from < lines; ++from) {
            row.push_back(fixed(delay.matrix(to, from), decimals));
        }
        row.push_back(fixed(delay.left[to], decimals));
    }
    rows.front().emplace_back("Left");
    rows.push_back(right);
    std::cout << "\nGroup delay in samples, averaged over frequency\n";
    print_table(rows);
    std::cout << "  Left plus right is off by " << fixed(delay.mean_error, 2)
              << " on average, and by " << fixed(delay.largest_error, 2) << " at most.\n";
}

void print_echoes(const std::vector<Echo>& echoes) {
    std::vector<Row> rows{{"Passes", "Line", "Starts at sample", "Length", "Pulses", "Peak"}};
    for (const Echo& echo : echoes) {
        rows.push_back({std::to_string(rows.size() - 1), std::to_string(echo.line + 1),
                        std::to_string(echo.start), std::to_string(echo.samples.size()),
                        std::to_string(count_pulses(echo.samples)), significant(echo.peak())});
    }
    std::cout << "\nOne echo, as it leaves each line of the path\n";
    print_table(rows, 0);
}

void report(const InspectArguments& arguments) {
    arguments.report.check(arguments.sound.network_file);
    const Network network = arguments.sound.network(arguments.rate);
    const std::vector<std::size_t> path = parse_path(arguments.echo_path, network.lines());
    const std::vector<Echo> echoes = follow_echo(network, path);
    const Inspection inspection = inspect(network, ProgressLine("Inspecting").reporter());

    if (const std::string& file = arguments.report.plot_file; !file.empty()) {
        const std::string subject = arguments.sound.name();
        write_report_file(file, echoes.empty() ? plot_filters(subject, inspection.filters)
                                               : plot_echoes(subject, echoes));
    }
    if (arguments.report.json) return print_json(network, inspection, echoes);
    print_structure(network, inspection);
    print_operations(inspection);
    print_group_delay(inspection.group_delay);
    if (!echoes.empty()) print_echoes(echoes);
}

}  // namespace

Command inspect_command() {
    const auto arguments = std::make_shared<InspectArguments>();
    Command command{
        .name = "inspect",
        .summary = "Show the structure and cost of a feedback matrix",
        .options = {rate_option(arguments->rate),
                    {"--echo-path", "LINES", "Follow one echo through these lines, such as 1,3,2",
                     &arguments->echo_path}},
        .examples = {"ffdn inspect --set lines=4 --set stages=2 --plot matrix.svg",
                     "ffdn inspect --echo-path 1,3,2 --plot echo.svg",
                     "ffdn inspect --network scatter.yaml --json"},
        .run = [arguments] { report(*arguments); },
    };
    arguments->sound.declare(command.options);
    arguments->report.declare(command.options, "Draw the filters, or the echo if there is a path");
    return command;
}

}  // namespace ffdn
