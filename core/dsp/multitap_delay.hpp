// Delay lines that are read at many places, for a sparse filter such as a room's reflections.
// Built off the audio thread, used on it.
#pragma once

#include <vector>

#include "core/dsp/kernels.hpp"
#include "core/network/reflection_filter.hpp"

namespace ffdn {

/// A SparseFir, laid out for the kernel.
class SparseTaps {
public:
    explicit SparseTaps(const SparseFir& fir);

private:
    friend class MultitapDelay;
    std::vector<RingTaps> pairs_;
};

class MultitapDelay {
public:
    MultitapDelay(std::size_t rows, std::size_t longest_delay, BlockSize block_size);

    /// Moves on to the next block, and gives the place for it.
    [[nodiscard]] Rows advance() noexcept;

    /// `out` has two rows for each pair of the taps. A delay of 0 reads the newest block.
    void read(SparseTaps& taps, Rows out) noexcept;

private:
    BlockSize block_size_;
    std::size_t length_;
    /// After each ring stands a copy of its start, for the blocks that are read across the seam.
    AlignedFloats samples_;
    std::vector<float*> heads_;
    std::size_t position_ = 0;
};

}  // namespace ffdn
