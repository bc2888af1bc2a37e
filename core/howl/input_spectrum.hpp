// The power spectrum of a reverb's inputs together, about fifty times a second.
// Built off the audio thread, used on it.
//
// To be cheap, it keeps only about 12,000 samples a second, with no filter. Higher frequencies
// fold down, which does no harm: a tone still fills one bin, and nobody asks which.
#pragma once

#include <array>

#include "core/dsp/fft.hpp"

namespace ffdn {

inline constexpr std::size_t spectrum_bins = 256;
/// The bins lie in no useful order.
using Spectrum = std::array<float, spectrum_bins>;

float sum_of(const Spectrum& spectrum) noexcept;
/// About how many bins share the power: 2 for a tone, and over 100 for white noise.
float occupied_bins(const Spectrum& spectrum) noexcept;

class InputSpectrum {
public:
    InputSpectrum(double sample_rate, std::size_t inputs, BlockSize block_size);

    /// Takes one block. Returns whether there is a new spectrum.
    bool add(Rows input) noexcept;
    void forget() noexcept;

    /// The bins add up to the sum of the inputs' mean squares.
    [[nodiscard]] const Spectrum& powers() const noexcept { return powers_; }
    /// The time from one spectrum to the next.
    [[nodiscard]] float hop_seconds() const noexcept { return hop_seconds_; }

private:
    static constexpr std::size_t frame = 2 * spectrum_bins;
    static constexpr std::size_t hop = frame / 2;

    void transform() noexcept;

    std::size_t stride_;
    std::size_t kept_per_block_;
    float hop_seconds_;
    Fft fft_{spectrum_bins};
    std::array<float, frame> window_{};
    std::vector<std::array<float, frame>> samples_;
    std::size_t filled_ = hop;
    Spectrum powers_{};
};

}  // namespace ffdn
