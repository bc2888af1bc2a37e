#include "tests/bench/stopwatch.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <ctime>

namespace ffdn::bench {
namespace {

constexpr std::size_t loop_frames = 4096;
/// A third of a second: as long as sound takes to pass the longest delay.
constexpr std::size_t loops_per_spell = 4;
constexpr int spells_per_turn = 10;

}  // namespace

double wall_nanoseconds() {
    const auto now = std::chrono::steady_clock::now().time_since_epoch();
    return std::chrono::duration<double, std::nano>(now).count();
}

double cpu_nanoseconds() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return 1e9 * static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec);
}

const double& Stopwatch::enter(Process process, std::size_t block, const test::Signal& signal) {
    const Audio input = test::record(signal, 2, loop_frames / block * block);
    return entries_.emplace_back(Entry{std::move(process), block, input, HUGE_VAL}).nanoseconds;
}

void Stopwatch::run(int rounds) {
    Audio output = test::record(test::silence(), 2, loop_frames);
    const std::vector<float*> to = test::targets(output);
    for (int round = 0; round < rounds; ++round) {
        for (Entry& entry : entries_) {
            const std::size_t frames = entry.input[0].size();
            const auto play = [&] {
                for (std::size_t loop = 0; loop < loops_per_spell; ++loop) {
                    for (std::size_t at = 0; at < frames; at += entry.block) {
                        const std::array<const float*, 2> from{&entry.input[0][at],
                                                               &entry.input[1][at]};
                        entry.process(from.data(), to.data(), entry.block);
                    }
                }
            };
            // The others have had the cache since its last turn, so its first spells are slow.
            for (int spell = 0; spell < spells_per_turn; ++spell) {
                const double start = wall_nanoseconds();
                play();
                const double spent = wall_nanoseconds() - start;
                entry.nanoseconds = std::min(entry.nanoseconds,
                                             spent / static_cast<double>(loops_per_spell * frames));
            }
        }
    }
}

}  // namespace ffdn::bench
