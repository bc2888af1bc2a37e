// Finds the dropouts that a library doesn't report: if two callbacks lie further apart than the
// output's buffer lasts, it has run empty. For the audio thread.
#pragma once

#include <cstdint>
#include <utility>

namespace ffdn {

class GapDetector {
public:
    explicit GapDetector(double buffer_ticks)
        : buffer_ticks_(static_cast<std::int64_t>(buffer_ticks)) {}

    /// Call it in every callback.
    bool has_gap(std::int64_t now_ticks) noexcept {
        const std::int64_t before = std::exchange(last_ticks_, now_ticks);
        return before != 0 && now_ticks - before > buffer_ticks_;
    }

private:
    std::int64_t buffer_ticks_;
    std::int64_t last_ticks_ = 0;
};

}  // namespace ffdn
