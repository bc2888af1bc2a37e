// What a modal decomposition says about decay. Not for the audio thread.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "core/analysis/modes/modes.hpp"
#include "core/analysis/numerics/statistics.hpp"
#include "core/design/decay_curve.hpp"

namespace ffdn {

/// The least change of reverberation time that can be heard.
inline constexpr double audible_decay_error = 0.05;

/// Each mode's T60 over the curve's, less 1. The filters' own poles are left out, and so is any
/// that didn't converge.
std::vector<double> decay_errors(std::span<const Mode> modes, const DecayCurve& curve,
                                 double sample_rate);

struct ModalBand {
    double low_hz;
    double high_hz;
    /// Those that decay. The figures are theirs, and NaN if there are none.
    std::size_t poles;
    Spread t60_seconds;
    /// NaN without a target.
    Spread error;
};

/// The counts include conjugates.
struct ModeSummary {
    std::size_t unconverged = 0;
    std::size_t repeated = 0;
    std::size_t from_filters = 0;
    std::size_t lossless = 0;
    std::size_t growing = 0;
    /// Those whose error can be heard, if there is a target.
    std::optional<std::size_t> off_target;
    /// The modes that decay, without the filters' own.
    std::vector<Mode> decaying;
    ModalBand whole{};
    /// The first reaches down to 0, and the last up to half the rate.
    std::vector<ModalBand> octaves;
};

ModeSummary summarize(std::span<const Mode> modes, const std::optional<DecayCurve>& target,
                      double sample_rate);

}  // namespace ffdn
