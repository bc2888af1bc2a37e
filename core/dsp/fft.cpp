#include "core/dsp/fft.hpp"

#include <bit>
#include <cmath>
#include <numbers>

namespace ffdn {

// Transforms too short for a square of vectors come only at low sample rates, and run as scalars.
Fft::Fft(std::size_t points)
    : kernels_(&kernels_for(points < most_frames ? 1 : points)),
      points_(points),
      twiddles_(2 * points) {
    // Each butterfly splits a factor xᴹ − c in two, with ±√c. The factors form a tree, in which
    // those of number k are 2k and 2k + 1.
    std::vector<double> angles(2 * points);
    angles[1] = std::numbers::pi / 2;
    const std::size_t rows = points / fft_tile_size(kernels_->lanes, points);
    for (std::size_t k = 1; k < points; ++k) {
        const double angle = angles[k] / 2;
        angles[2 * k] = angle;
        angles[2 * k + 1] = angle + std::numbers::pi;

        // In the last stages each lane has a factor of its own, so their twiddles are neighbours.
        const std::size_t parts = std::bit_floor(k) / rows;
        const std::size_t place = parts == 0 ? k : (parts + k % parts) * rows + k / parts - rows;
        twiddles_[place] = static_cast<float>(std::cos(angle));
        twiddles_[points + place] = static_cast<float>(std::sin(angle));
    }
}

}  // namespace ffdn
