// Finds the frequencies that have grown by degrees, as a howl does. A note starts with a jump, and
// only what it gains after that counts. Built off the audio thread, used on it.
#pragma once

#include "core/howl/input_spectrum.hpp"

namespace ffdn {

class GrowthDetector {
public:
    /// Each is true only if it holds for a good part of the input.
    struct Findings {
        /// By `least_growth`, and it is still growing.
        bool has_grown = false;
        /// It has leapt further than a howl does, as a new note does.
        bool has_onset = false;
    };

    explicit GrowthDetector(float hop_seconds);

    /// Takes each spectrum. `least_growth` is a ratio of powers.
    Findings add(const Spectrum& powers, float least_growth) noexcept;

    /// A weight for each bin, which is large where the growing sound lies, and 0 where none does.
    [[nodiscard]] Spectrum weights() const noexcept;

    /// Counts no more than `growth` of what each bin has gained so far.
    void discount(float growth) noexcept;
    void forget() noexcept;

private:
    Findings end_segment(float least_growth) noexcept;

    std::size_t hops_per_segment_;
    std::size_t hops_ = 0;
    Spectrum sum_{};
    /// The power of the last segment, and over the last few.
    Spectrum power_{};
    Spectrum smoothed_{};
    /// The lowest smoothed power since the last jump.
    Spectrum base_{};
    /// The highest recent power. A dying tail wavers, but stays below it.
    Spectrum record_{};
};

}  // namespace ffdn
