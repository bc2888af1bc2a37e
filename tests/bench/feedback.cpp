// The gain before feedback in simulated rooms: the mean round trip at which a howl begins.
// feedback_bench [ROOMS [RATE]]
#include <algorithm>
#include <cstdio>
#include <string>
#include <vector>

#include "core/analysis/numerics/statistics.hpp"
#include "server/settings/presets.hpp"
#include "tests/support/feedback_room.hpp"

namespace {

using namespace ffdn;

/// Returns that of the worst room.
double print_limits(const char* name, const Settings& settings, test::RoomShape shape, int rooms) {
    std::vector<double> limits;
    for (int seed = 1; seed <= rooms; ++seed) {
        shape.seed = seed;
        limits.push_back(test::howl_limit_db(settings, shape));
    }
    const auto [worst, best] = std::ranges::minmax(limits);
    std::printf("%-36s %6.1f %6.1f %6.1f\n", name, quantile(limits, 0.5), worst, best);
    std::fflush(stdout);
    return worst;
}

}  // namespace

int main(int argc, char** argv) {
    const int rooms = argc > 1 ? std::stoi(argv[1]) : 5;
    const double rate = argc > 2 ? std::stod(argv[2]) : 48000;
    const Settings open = PresetLibrary().named("open_microphones").settings;
    constexpr double promised_db = -3.5;

    for (const test::RoomShape& shape :
         {test::RoomShape{1, 2, rate}, test::RoomShape{1, 4, rate}, test::RoomShape{4, 8, rate}}) {
        std::printf("\nMicrophones: %zu, loudspeakers: %zu      median  worst   best, in dB\n",
                    shape.microphones, shape.loudspeakers);
        print_limits("hall", {}, shape, rooms);
        print_limits("hall, output_rotation=1", test::sound("output_rotation=1"), shape, rooms);
        const double worst = print_limits("open_microphones", open, shape, rooms);
        if (shape.loudspeakers < 8) continue;
        std::printf("(at least %g%s)\n", promised_db, worst < promised_db ? ": UNDER" : "");
    }
}
