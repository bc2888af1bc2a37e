// How far random changes of settings pass the louder of their two steady levels.
// level_bench [MOVES [RATE [FIRST_SEED]]]
#include <algorithm>
#include <cstdio>
#include <string>
#include <vector>

#include "tests/support/overshoot.hpp"

int main(int argc, char** argv) {
    using namespace ffdn;
    const int moves = argc > 1 ? std::stoi(argv[1]) : 2000;
    const double rate = argc > 2 ? std::stod(argv[2]) : 16000;
    const int first_seed = argc > 3 ? std::stoi(argv[3]) : 10000;

    std::vector<double> under_noise;
    std::vector<double> under_tones;
    for (int seed = first_seed; seed < first_seed + moves; ++seed) {
        Random random(seed);
        const test::Move move = test::random_move(random, rate);
        const double decibels = test::overshoot_db(move, rate, 12);
        (move.tone_hz > 0 ? under_tones : under_noise).push_back(decibels);
        if (decibels <= 3) continue;
        std::printf("seed %d: %+.1f dB, %s\n", seed, decibels, test::describe(move).c_str());
        std::fflush(stdout);
    }

    const auto report = [](const char* name, std::vector<double>& results) {
        if (results.empty()) return;
        std::ranges::sort(results);
        const auto over = [&](double limit) {
            return results.end() - std::ranges::upper_bound(results, limit);
        };
        std::printf(
            "%s: %zu moves, median %+.1f dB, worst %+.1f dB, %td over 3 dB, %td over 5 dB\n", name,
            results.size(), results[results.size() / 2], results.back(), over(3), over(5));
    };
    report("noise", under_noise);
    report("tones", under_tones);
}
