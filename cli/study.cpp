// ffdn study: the experiments of Schlecht and Habets 2020, run again.
#include <algorithm>
#include <array>
#include <iostream>
#include <memory>

#include "cli/command.hpp"
#include "cli/plot/figures.hpp"
#include "cli/report/json.hpp"
#include "cli/report/output.hpp"
#include "cli/report/progress.hpp"
#include "cli/report/table.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

constexpr std::int64_t most_trials = 1000;

struct StudyArguments {
    std::string name;
    ReportOptions report;
    std::optional<std::int64_t> trials;
    std::optional<std::int64_t> seed;
};

std::string describe_plan(const StudyPlan& plan) {
    return " (" + count_of(plan.trials, "trial") + ", seed " + std::to_string(plan.seed) + ")\n";
}

void print_results(const StudyPlan& plan, std::span<const MixingResult> results) {
    std::vector<Row> rows{{"Matrix", "", "Paper", "Median", "Quartiles", "Median (s)", "Unmixed"}};
    for (const MixingResult& result : results) {
        const Spread ratio = spread_of(result.ratios);
        rows.push_back({std::string(result.key), std::string(result.description),
                        result.paper_ratio ? fixed(*result.paper_ratio, 1) : "-",
                        fixed(ratio.median, 3),
                        fixed(ratio.lower_quartile, 2) + ", " + fixed(ratio.upper_quartile, 2),
                        fixed(quantile(result.seconds, 0.5), 2), std::to_string(result.unmixed)});
    }
    std::cout << "Mixing time over that of the scalar matrix with 4 lines" << describe_plan(plan);
    print_table(rows, 2);
    std::cout
        << "  An unmixed trial had not levelled off by its end, so its time is a lower bound.\n";
}

void print_results(const StudyPlan& plan, std::span<const DecayResult> results) {
    std::vector<Row> rows{
        {"Decay", "Attenuation", "Stages", "Paper", "Median trial", "Worst trial"}};
    std::size_t unconverged = 0;
    for (const DecayResult& result : results) {
        const Spread error = spread_of(result.largest_errors);
        rows.push_back({result.tilted ? "5 s falling to 1 s" : "flat 5 s",
                        result.attenuation == Attenuation::lumped ? "lumped" : "ours",
                        std::to_string(result.stages),
                        result.paper_error ? fixed(100 * *result.paper_error, 0) + "%" : "-",
                        percent(error.median), percent(error.most)});
        unconverged += result.unconverged;
    }
    std::cout << "Largest T60 error of any mode: velvet, 4 lines, order 10,000"
              << describe_plan(plan);
    print_table(rows, 2);
    if (unconverged > 0)
        std::cout << "  " << count_of(unconverged, "pole") << " did not converge.\n";
}

void print_results(const StudyPlan& /*plan*/, std::span<const OperationsResult> results) {
    const auto beside = [](std::size_t counted, std::size_t paper) {
        return (counted == paper ? "" : "(" + std::to_string(paper) + ") ") +
               std::to_string(counted);
    };
    std::vector<Row> rows{
        {"Lines", "Stages", "Additions", "Multiplications", "Delay accesses", "Pulses per filter"}};
    for (const auto& [lines, stages, paper, paper_pulses, counted, pulses] : results) {
        rows.push_back({std::to_string(lines), stages == 0 ? "scalar" : std::to_string(stages),
                        beside(counted.additions, paper.additions),
                        beside(counted.multiplications, paper.multiplications),
                        beside(counted.delay_accesses, paper.delay_accesses),
                        beside(pulses, paper_pulses)});
    }
    std::cout << "Operations per sample of a paraunitary Hadamard or velvet matrix\n";
    print_table(rows, 0);
    std::cout << "  The paper's figure stands in brackets where it differs.\n";
}

template <class Result>
void present(const ReportOptions& report, const StudyPlan& plan,
             const std::vector<Result>& results) {
    if (!report.plot_file.empty()) write_report_file(report.plot_file, plot_study(results));
    report.json ? print_json(plan, results) : print_results(plan, results);
}

void run_study(const StudyArguments& arguments) {
    constexpr std::array<std::string_view, 3> names{"mixing-time", "modal-decay", "operations"};
    const std::string name = lower_case(arguments.name);
    const auto plan_with = [&](std::int64_t usual, std::int64_t most) {
        if (arguments.trials > most) {
            throw std::invalid_argument("--trials is at most " + std::to_string(most) + " for " +
                                        name);
        }
        return StudyPlan{static_cast<std::size_t>(arguments.trials.value_or(usual)),
                         static_cast<std::uint64_t>(arguments.seed.value_or(1))};
    };
    arguments.report.check();
    if (name == "mixing-time") {
        const StudyPlan plan = plan_with(60, most_trials);
        const auto results = mixing_time_study(plan, ProgressLine("Running trials").reporter());
        present(arguments.report, plan, results);
    } else if (name == "modal-decay") {
        const StudyPlan plan = plan_with(10, 200);
        const auto results = modal_decay_study(plan, ProgressLine("Running trials").reporter());
        present(arguments.report, plan, results);
    } else if (name == "operations") {
        // The counts are the same in every trial.
        const StudyPlan plan{1, plan_with(1, most_trials).seed};
        present(arguments.report, plan, operations_study(plan.seed));
    } else {
        throw std::invalid_argument("the study is " + list_of(names) + ", not " +
                                    in_quotes(arguments.name) + did_you_mean(name, names));
    }
}

}  // namespace

Command study_command() {
    const auto arguments = std::make_shared<StudyArguments>();
    Command command{
        .name = "study",
        .summary = "Run one of the paper's experiments",
        .options = {{"STUDY", "NAME", "mixing-time, modal-decay or operations", &arguments->name},
                    {"--trials", "N", "Random trials (default 60, or 10 for modal-decay)",
                     &arguments->trials, 1, most_trials},
                    {"--seed", "N", "Picks the trials (default 1)", &arguments->seed, 0,
                     (1 << 24) - 1}},
        .examples = {"ffdn study mixing-time --plot mixing.svg",
                     "ffdn study modal-decay --trials 3 --json", "ffdn study operations"},
        .run = [arguments] { run_study(*arguments); },
    };
    arguments->report.declare(command.options, "Draw the results");
    return command;
}

}  // namespace ffdn
