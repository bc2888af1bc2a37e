// The slow sines behind `modulation`, one for each pair of lines. For the audio thread.
#pragma once

#include <vector>

#include "core/dsp/kernels.hpp"

namespace ffdn {

class ModulationLfo {
public:
    explicit ModulationLfo(std::size_t pairs);

    /// Moves on by a block. The rate glides, because a jump would put a corner in the sines.
    void advance(double radians_per_sample, std::size_t frames) noexcept;

    [[nodiscard]] const Cubic* block() const noexcept { return block_.data(); }

private:
    std::vector<double> phases_;
    std::vector<Cubic> block_;
    double radians_per_sample_ = 0;
};

}  // namespace ffdn
