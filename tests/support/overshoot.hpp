// How far a change of settings under steady input passes the louder of the two steady levels.
#pragma once

#include <string>

#include "core/matrices/random.hpp"
#include "tests/support/rig.hpp"

namespace ffdn::test {

struct Move {
    Settings before;
    Settings after;
    /// White noise if 0.
    double tone_hz = 0;
};

/// Half of the settings have every parameter at an end of its range. Half of the moves change
/// everything, a few freeze, and the rest change about a quarter of the parameters. Half are under
/// a tone, from 40 Hz to a third of the sample rate.
Move random_move(Random& random, double sample_rate);

/// The loudest 50 ms after the change, against the loudest 50 ms of either steady
/// sound. Each sound gets half its longest decay time to settle, but at most `patience_seconds`.
double overshoot_db(const Move& move, double sample_rate, double patience_seconds);

/// The same, but the new sound also counts as it would have been during those very seconds, had it
/// played all along. A level that wanders can pass a short sample of itself with no change at all.
double overshoot_by_the_change_db(const Move& move, double sample_rate, double patience_seconds);

/// The tone, and the settings in the words that `sound` takes.
std::string describe(const Move& move);

}  // namespace ffdn::test
