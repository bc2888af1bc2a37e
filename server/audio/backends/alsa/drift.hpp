// Tells whether an xrun came from two clocks that drift apart. A late thread only moves frames from
// the output's buffer to the input's, while drift changes their sum. For the audio thread.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace ffdn {

class DriftDetector {
public:
    /// Call it for each block since the streams started, with the frames in both buffers.
    void add(long buffered_frames) noexcept {
        // Some drivers report their position only once a period, so both ends are averages.
        const auto weight = static_cast<double>(std::min(++blocks_, blocks_averaged));
        recent_ += (static_cast<double>(buffered_frames) - recent_) / weight;
        if (blocks_ <= blocks_averaged) first_ = recent_;
    }

    [[nodiscard]] bool has_drifted(std::size_t block) const noexcept {
        return blocks_ >= 2 * blocks_averaged &&
               std::abs(recent_ - first_) > static_cast<double>(block) / 2;
    }

private:
    static constexpr std::size_t blocks_averaged = 16;

    std::size_t blocks_ = 0;
    double first_ = 0;
    double recent_ = 0;
};

}  // namespace ffdn
