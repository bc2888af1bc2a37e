// What a reverb shows of itself. Plain data, for any thread.
#pragma once

#include <cstdint>

#include "core/dsp/mix_gains.hpp"
#include "core/matrices/choices.hpp"

namespace ffdn {

struct Readout {
    /// Recent peaks, as linear amplitudes that fall back by themselves. The output's is of this
    /// reverb alone, dry and wet, after the limiter.
    float level_in = 0;
    float level_out = 0;
    /// Whether the limiter has held down this reverb's sound within the last second.
    bool limited = false;
    /// What is sounding now.
    MatrixType ffm = MatrixType::velvet;
    int stages = 0;
    /// The time that it has taken while it was timed, by `ticks_now`.
    std::int64_t busy_ticks = 0;
    /// What the howl guard has learnt, how far that holds the reverb down, and how many howls it
    /// has stopped.
    MixGains howl_ceilings = no_ceilings;
    float howl_reduction_db = 0;
    std::uint32_t howls = 0;
};

}  // namespace ffdn
