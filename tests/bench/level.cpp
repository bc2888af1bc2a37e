// How far random changes of settings pass the louder of their two steady levels.
// level_bench [MOVES [RATE [FIRST_SEED...]]]
#include <algorithm>
#include <cstdio>
#include <string>
#include <vector>

#include "tests/support/overshoot.hpp"

namespace {

using namespace ffdn;

constexpr double patience_seconds = 12;

struct Results {
    /// How far each move passes the louder of its two steady levels.
    std::vector<double> decibels;
    /// For those over 3 dB: what is left where the new sound, played unchanged, gets as loud.
    double worst_by_change = 0;

    void report(const char* name) {
        if (decibels.empty()) return;
        std::ranges::sort(decibels);
        const auto over = [&](double limit) {
            return decibels.end() - std::ranges::upper_bound(decibels, limit);
        };
        std::printf(
            "%s: %zu moves, median %+.1f dB, worst %+.1f dB, %td over 3 dB, %td over 5 dB "
            "(of those over 3 dB, the change itself adds at most %+.1f dB)\n",
            name, decibels.size(), decibels[decibels.size() / 2], decibels.back(), over(3), over(5),
            worst_by_change);
    }
};

void try_moves(int first_seed, int moves, double rate) {
    Results under_noise;
    Results under_tones;
    for (int seed = first_seed; seed < first_seed + moves; ++seed) {
        Random random(seed);
        const test::Move move = test::random_move(random, rate);
        Results& results = move.tone_hz > 0 ? under_tones : under_noise;
        const double decibels = test::overshoot_db(move, rate, patience_seconds);
        results.decibels.push_back(decibels);
        if (decibels <= 3) continue;

        const double by_change = test::overshoot_by_the_change_db(move, rate, patience_seconds);
        results.worst_by_change = std::max(results.worst_by_change, by_change);
        std::printf("seed %d: %+.1f dB, %+.1f dB by the change, %s\n", seed, decibels, by_change,
                    test::describe(move).c_str());
        std::fflush(stdout);
    }
    under_noise.report("noise");
    under_tones.report("tones");
}

}  // namespace

int main(int argc, char** argv) {
    const int moves = argc > 1 ? std::stoi(argv[1]) : 2000;
    const double rate = argc > 2 ? std::stod(argv[2]) : 16000;
    std::vector<int> first_seeds;
    for (int k = 3; k < argc; ++k) first_seeds.push_back(std::stoi(argv[k]));
    if (first_seeds.empty()) first_seeds = {10000, 20000, 30000};

    for (const int seed : first_seeds) try_moves(seed, moves, rate);
}
