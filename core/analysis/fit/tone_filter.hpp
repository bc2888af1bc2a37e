// What `level_bands` and `width_bands` do to a stereo reverb at 48 kHz, and its inverse. Not for
// the audio thread.
#pragma once

#include <array>

#include "core/api/offline.hpp"
#include "core/network/biquad.hpp"

namespace ffdn {

/// Both take one channel, which is all mid, or pairs of left and right.
class ToneFilter {
public:
    explicit ToneFilter(const Settings& settings);

    [[nodiscard]] Audio applied_to(Audio audio) const;
    /// What the filter turns into `audio`. The filter is near minimum phase, so little is lost by
    /// keeping the start and the length.
    [[nodiscard]] Audio undone_in(Audio audio) const;

private:
    std::array<ParallelFilter, 2> mid_and_side_;
};

}  // namespace ffdn
