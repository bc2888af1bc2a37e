// Peak meters, one for each channel. The audio thread feeds them, and any thread reads them.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <span>
#include <vector>

namespace ffdn {

class Meters {
public:
    Meters(std::size_t channels, double block_seconds, double fall_db_per_second)
        : fall_per_block_(
              static_cast<float>(std::pow(10, -fall_db_per_second * block_seconds / 20))),
          block_peaks_(channels),
          levels_(channels) {}

    void note(std::size_t channel, float peak) noexcept {
        block_peaks_[channel] = std::max(block_peaks_[channel], peak);
    }

    [[nodiscard]] std::span<const float> block_peaks() const noexcept { return block_peaks_; }

    void end_block() noexcept {
        for (std::size_t channel = 0; channel < levels_.size(); ++channel) {
            const float fallen = levels_[channel].load(std::memory_order_relaxed) * fall_per_block_;
            levels_[channel].store(std::max(fallen, block_peaks_[channel]),
                                   std::memory_order_relaxed);
            block_peaks_[channel] = 0;
        }
    }

    [[nodiscard]] float level(std::size_t channel) const {
        return levels_[channel].load(std::memory_order_relaxed);
    }

    [[nodiscard]] float highest(std::span<const std::size_t> channels) const {
        float most = 0;
        for (const std::size_t channel : channels) most = std::max(most, level(channel));
        return most;
    }

private:
    float fall_per_block_;
    std::vector<float> block_peaks_;
    std::vector<std::atomic<float>> levels_;
};

}  // namespace ffdn
