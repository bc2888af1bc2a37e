// Times the modal solver and the mixing-time study. It fails if a figure misses its bound.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <string>
#include <thread>

#include <sys/resource.h>

#include "core/analysis/modes/modes.hpp"
#include "core/analysis/numerics/statistics.hpp"
#include "core/analysis/studies/decay_study.hpp"
#include "core/analysis/studies/mixing_study.hpp"
#include "core/design/attenuation.hpp"
#include "core/design/design.hpp"
#include "core/dsp/simd.hpp"

namespace ffdn {
namespace {

struct Seconds {
    double wall;
    /// Of all threads. Other load on the machine changes it far less.
    double processor;
};

Seconds time_of(const auto& work) {
    const auto wall_start = std::chrono::steady_clock::now();
    const std::clock_t processor_start = std::clock();
    work();
    return {std::chrono::duration<double>(std::chrono::steady_clock::now() - wall_start).count(),
            static_cast<double>(std::clock() - processor_start) / CLOCKS_PER_SEC};
}

class Report {
public:
    Report() {
        std::printf("Analysis, with %s and %u threads\n%-38s %9s %9s %9s\n",
                    std::string(instruction_set()).c_str(), std::thread::hardware_concurrency(), "",
                    "Wall (s)", "CPU (s)", "At most");
    }

    /// With a core to itself the work would take no longer than either time, so the lesser counts.
    void time(const std::string& name, Seconds seconds, double bound = INFINITY) {
        std::printf("%-38s %9.2f %9.2f", name.c_str(), seconds.wall, seconds.processor);
        judge(std::min(seconds.wall, seconds.processor), bound);
    }

    void figure(const std::string& name, double value, double bound) {
        std::printf("%-38s %19.4g", name.c_str(), value);
        judge(value, bound);
    }

    [[nodiscard]] bool all_met() const { return all_met_; }

private:
    void judge(double value, double bound) {
        if (std::isfinite(bound)) std::printf(" %9g  %s", bound, value <= bound ? "ok" : "MISSED");
        std::printf("\n");
        std::fflush(stdout);
        all_met_ &= value <= bound;
    }

    bool all_met_ = true;
};

bool run() {
    Report report;
    double unconverged = 0;
    const auto time_modes = [&](const std::string& name, const Network& network, double bound) {
        std::vector<Mode> modes;
        const Seconds seconds = time_of([&] { modes = decompose(network).modes; });
        report.time(name + ", order " + std::to_string(modes.size()), seconds, bound);
        unconverged += static_cast<double>(std::ranges::count(modes, false, &Mode::converged));
        return seconds.processor;
    };

    LineFit growth;
    for (const int order : {10'000, 20'000, 40'000}) {
        Random random(1);
        const Network network =
            attenuated(decay_study_network(2, order, random), DecayCurve({}, study_sample_rate));
        const double bound = order == 10'000 ? 2 : INFINITY;
        growth.add(std::log(order), std::log(time_modes("Modes and residues", network, bound)));
    }
    report.figure("Power of the order that time grows by", growth.slope(), 2);

    time_modes("Modes and residues, hall", design_network({}, {}), 300);
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    report.figure("Peak memory (MB)", static_cast<double>(usage.ru_maxrss) * 1024 / 1e6, 500);
    report.figure("Poles that did not converge", unconverged, 0);

    report.time("Mixing-time study, 60 trials", time_of([] { mixing_time_study({.trials = 60}); }),
                60);
    return report.all_met();
}

}  // namespace
}  // namespace ffdn

int main() {
    try {
        return ffdn::run() ? 0 : 1;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
