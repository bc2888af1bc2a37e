// What a fit costs, and what its preset costs beside `hall` and a convolver. It fails if a figure
// misses its bound.
#include "core/analysis/fit/fit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <memory>
#include <string>
#include <thread>

#include <sys/resource.h>

#include "core/dsp/simd.hpp"
#include "tests/bench/stopwatch.hpp"
#include "tests/bench/zita.hpp"
#include "tests/bench/zita_convolver.hpp"
#include "tests/core/analysis/signals.hpp"
#include "tests/support/rig.hpp"

namespace ffdn::bench {
namespace {

constexpr double bench_rate = 48000;
constexpr std::size_t bench_block = 64;

/// Of all threads.
double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

double peak_megabytes() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
}

/// Its bass takes the whole length to fall by 60 dB, and its treble half of it.
Audio synthetic_room(double seconds) {
    Audio room = test::decaying_noise(seconds / 2, seconds, bench_rate);
    const Audio slow = test::decaying_noise(seconds, seconds, bench_rate, 2, 2);
    for (std::size_t side = 0; side < 2; ++side) {
        float bass = 0;
        for (std::size_t n = 0; n < room[side].size(); ++n) {
            bass += 0.03F * (slow[0][n] + slow[side][n] - bass);
            room[side][n] += bass;
        }
        room[side][0] = 30;
    }
    return room;
}

/// Returns whether the value keeps its bound.
bool print_figure(const std::string& name, double value, double most = INFINITY) {
    std::printf("%-52s %8.2f", name.c_str(), value);
    if (std::isfinite(most)) std::printf("  (at most %g%s)", most, value > most ? ": OVER" : "");
    std::puts("");
    std::fflush(stdout);
    return value <= most;
}

struct TimedFit {
    Audio room;
    Settings settings;
    double wall_seconds;
    double processor_seconds;
    /// Of the whole program so far.
    double megabytes;
};

TimedFit timed_fit(double seconds) {
    const Audio room = synthetic_room(seconds);
    const double wall_start = wall_nanoseconds();
    const double processor_start = processor_seconds();
    const Settings settings = fit_room({room, bench_rate}).settings;
    TimedFit fit{room, settings, (wall_nanoseconds() - wall_start) / 1e9,
                 processor_seconds() - processor_start, peak_megabytes()};
    const std::string name = "Fit of " + std::to_string(std::lround(seconds)) + " s, ";
    print_figure(name + "time (s)", fit.wall_seconds);
    print_figure(name + "processor time (s)", fit.processor_seconds);
    print_figure(name + "peak memory (MB)", fit.megabytes);
    return fit;
}

Process reverb_process(const Settings& settings) {
    const auto rig = std::make_shared<test::Rig>(settings, test::noise());
    rig->play(0.1);
    return process_of(std::shared_ptr<Processor>(rig, &rig->processor));
}

Process convolver_process(const Audio& room) {
    return process_of(std::make_shared<ZitaConvolver>(room, bench_block));
}

/// The least processor time for a frame, in turns. Stopwatch would miss the convolver's threads.
std::vector<double> nanoseconds_per_frame(const std::vector<Process>& processes) {
    constexpr std::size_t frames = 65536;
    const Audio input = test::record(test::noise(), 2, frames);
    Audio output = test::record(test::silence(), 2, bench_block);
    const std::vector<float*> to = test::targets(output);
    std::vector<double> least(processes.size(), HUGE_VAL);
    for (int round = 0; round < 20; ++round) {
        for (std::size_t index = 0; index < processes.size(); ++index) {
            const double start = processor_seconds();
            for (std::size_t at = 0; at < frames; at += bench_block) {
                const std::array from{&input[0][at], &input[1][at]};
                processes[index](from.data(), to.data(), bench_block);
            }
            least[index] = std::min(least[index], 1e9 * (processor_seconds() - start) / frames);
        }
    }
    return least;
}

bool run_fit_bench() {
    std::printf("Room matching, with %s and %u threads\n", std::string(instruction_set()).c_str(),
                std::thread::hardware_concurrency());
    const TimedFit brief = timed_fit(3);
    const TimedFit lengthy = timed_fit(30);
    // With a core to itself the fit would take no longer than either time, so the lesser counts.
    bool met = print_figure("Fit of 3 s, the lesser time (s)",
                            std::min(brief.wall_seconds, brief.processor_seconds), 5);
    met &= print_figure("Processor time, 30 s over 3 s",
                        lengthy.processor_seconds / brief.processor_seconds, 10);
    met &= print_figure("Memory, 30 s over 3 s", lengthy.megabytes / brief.megabytes, 10);

    Settings heaviest = brief.settings;
    heaviest.stages = 3;
    heaviest.spread_ms = 96;
    const std::vector<std::int16_t>& path = brief.settings.recorded.channels().front();
    heaviest.recorded = RecordedReflections({path, path, path, path});
    const std::vector<double> times = nanoseconds_per_frame(
        {reverb_process({}), reverb_process(brief.settings), reverb_process(lengthy.settings),
         reverb_process(heaviest), convolver_process(brief.room), convolver_process(lengthy.room),
         zita()});
    std::printf("\nStereo at 48 kHz, in blocks of %zu\n", bench_block);
    print_figure("hall (ns per frame)", times[0]);
    met &= print_figure("Fitted to 3 s, over hall", times[1] / times[0], 5);
    met &= print_figure("Fitted to 30 s, over hall", times[2] / times[0], 5);
    met &= print_figure("True stereo with three stages, over hall", times[3] / times[0], 5);
    met &= print_figure("Fitted to 3 s, over zita-reverb", times[1] / times[6],
                        instruction_set() == "avx512" ? 1 : INFINITY);
    print_figure("zita-convolver with the 3 s, over hall", times[4] / times[0]);
    print_figure("zita-convolver with the 30 s, over hall", times[5] / times[0]);
    return met;
}

}  // namespace
}  // namespace ffdn::bench

int main() {
    try {
        return ffdn::bench::run_fit_bench() ? 0 : 1;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
