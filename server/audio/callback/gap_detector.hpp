// Finds the dropouts that a library doesn't report: if two callbacks lie further apart than the
// output's buffer lasts, it has run empty. For the audio thread.
#pragma once

#include <cstdint>
#include <utility>

namespace ffdn {

class GapDetector {
public:
    explicit GapDetector(double buffer_ticks) : buffer_ticks_(buffer_ticks) {}

    void set_buffer(double ticks) noexcept { buffer_ticks_ = ticks; }

    /// Call it in every callback.
    bool has_gap(std::int64_t now_ticks) noexcept {
        const std::int64_t before = std::exchange(last_ticks_, now_ticks);
        return before != 0 && static_cast<double>(now_ticks - before) > buffer_ticks_;
    }

private:
    double buffer_ticks_;
    std::int64_t last_ticks_ = 0;
};

}  // namespace ffdn
