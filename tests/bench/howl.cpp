// The howl guard in many simulated rooms, and on music with no loop.
// howl_bench [ROOMS [RATE]]
#include <algorithm>
#include <array>
#include <cstdio>
#include <map>
#include <string>

#include "core/matrices/random.hpp"
#include "server/settings/presets.hpp"
#include "tests/support/howl_trials.hpp"

namespace {

using namespace ffdn;

test::RoomShape random_room(int number, double rate) {
    Random random(number);
    return {.microphones = static_cast<std::size_t>(random.integer(1, 4)),
            .loudspeakers = static_cast<std::size_t>(random.integer(2, 8)),
            .sample_rate = rate,
            .seed = static_cast<std::uint64_t>(number),
            .t60_seconds = 0.3 + 1.2 * random.uniform(),
            .delay_seconds = 0.012 + 0.05 * random.uniform()};
}

Settings guarded(Settings settings) {
    settings.howl_guard = true;
    return settings;
}

void print_room(const char* preset, const test::RoomShape& shape) {
    const Settings settings = PresetLibrary().named(preset).settings;
    const double limit_db =
        test::howl_limit_db(settings, shape) - test::mean_round_trip_db(settings, shape);
    std::printf("%-17s %zu  %zu  %.1f s %3.0f ms ", preset, shape.microphones, shape.loudspeakers,
                shape.t60_seconds, 1000 * shape.delay_seconds);
    for (const double over_db : {3.0, 6.5, 10.0}) {
        test::HowlOutcome worst{.peak_afterwards_db = -120};
        for (const bool has_burst : {false, true}) {
            test::FeedbackRoom room(shape);
            room.gain_db = limit_db + over_db;
            test::Rig rig(guarded(settings), test::quiet_microphones(shape.sample_rate, has_burst),
                          shape.layout());
            const test::HowlOutcome outcome = test::watch_howl(rig, room, 45);
            worst = {std::max(worst.seconds_above_minus_20, outcome.seconds_above_minus_20),
                     std::max(worst.peak_afterwards_db, outcome.peak_afterwards_db),
                     std::max(worst.reduction_db, outcome.reduction_db)};
        }
        const bool is_over = worst.seconds_above_minus_20 > 2 || worst.peak_afterwards_db > -45;
        std::printf(" | %4.1f %4.0f %3.0f %s", worst.seconds_above_minus_20,
                    worst.peak_afterwards_db, worst.reduction_db, is_over ? "OVER" : "    ");
    }
    std::printf("\n");
    std::fflush(stdout);
}

void print_losses(int versions, double rate) {
    std::map<std::string_view, double> worst;
    for (int seed = 1; seed <= versions; ++seed) {
        for (const test::Programme& programme : test::programmes(rate, seed)) {
            const auto play = [&](const Settings& settings) {
                return test::Rig(settings, test::played(programme), {.sample_rate = rate}).play(35);
            };
            worst[programme.name] = std::max(
                worst[programme.name], test::worst_loss_db(play({}), play(guarded({})), rate));
        }
    }
    std::printf("\nWith no loop: the most lost in any 5 s of %d versions (at most 1 dB)\n",
                versions);
    for (const auto& [name, loss_db] : worst) {
        std::printf("%-17s %.2f dB%s\n", std::string(name).c_str(), loss_db,
                    loss_db > 1 ? " OVER" : "");
    }
}

}  // namespace

int main(int argc, char** argv) {
    const int rooms = argc > 1 ? std::stoi(argv[1]) : 24;
    const double rate = argc > 2 ? std::stod(argv[2]) : 48000;
    constexpr std::array presets{"hall", "open_microphones", "hall", "cathedral", "hall", "room"};

    std::printf(
        "Preset, microphones, loudspeakers, T60 and delay. Then, at 3, 6.5 and 10 dB over the\n"
        "limit: seconds above -20 dBFS (at most 2), the peak afterwards (under -45), and the\n"
        "reduction in dB. Each is the worse of a start from noise and one from a burst.\n");
    for (int number = 0; number < rooms; ++number) {
        print_room(presets.at(number % presets.size()), random_room(number + 1, rate));
    }
    print_losses(rooms, rate);
}
