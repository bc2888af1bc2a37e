// What the benchmarks time of the engine. `scripts/bench release` also builds subjects.cpp against
// release 1.0, so it may use only what that has too.
#pragma once

#include <string>

#include "tests/bench/process.hpp"

namespace ffdn::bench {

inline constexpr const char* with_modulation = "modulation=0.5";
inline constexpr const char* with_uneven_bands =
    "decay_bands=1.4,1.1,1.3,0.9,1,1.2,0.8,1.1,0.7,0.5";
inline constexpr const char* with_both_cuts = "low_cut=40 high_cut=12000";

struct Subjects {
    /// A Processor with `count` reverbs, set by words such as "ffm=dense size=5". It has heard
    /// noise, and then `silent_seconds` of nothing.
    Process (*reverb)(const std::string& words, std::size_t count, double silent_seconds);
    /// A bare network whose velvet matrix has 4 lines and 1920 taps.
    Process (*long_matrix)(bool by_fast_convolution);
};

extern "C" [[gnu::visibility("default")]] const Subjects engine_subjects;

}  // namespace ffdn::bench
