// Convolves left and right with a short response, and adds no latency. Its start runs in small
// partitions, which are prompt, and the rest in large ones, which are cheap.
// Built off the audio thread, used on it.
#pragma once

#include "core/dsp/convolver.hpp"
#include "core/network/reflection_filter.hpp"

namespace ffdn {

class StereoConvolver {
public:
    StereoConvolver(const StereoResponse& response, BlockSize block_size);

    /// `out` is apart from `in`.
    void run(Rows in, Rows out) noexcept;

private:
    std::size_t frames_;
    Convolver head_;
    Convolver rest_;
};

}  // namespace ffdn
