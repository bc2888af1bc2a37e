// An output gain that cancels the swell or sag of a tail whose loop has changed its length.
// For the audio thread.
#pragma once

#include "core/engine/kernels.hpp"

namespace ffdn {

class LevelGlide {
public:
    void start(double level, std::size_t frames) noexcept;

    /// Works in place, and moves on by a block.
    void apply(Rows rows, Pace pace) noexcept;

private:
    [[nodiscard]] double power_at(std::size_t frame) const noexcept;

    /// The power that the gain cancels is what moves evenly, as energy flows between delays.
    double from_power_ = 1;
    double to_power_ = 1;
    std::size_t frames_ = 0;
    std::size_t position_ = 0;
    bool is_row_final_ = true;
    alignas(widest_vector * sizeof(float)) std::array<float, most_frames> row_{};
};

}  // namespace ffdn
