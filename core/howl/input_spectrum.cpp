#include "core/howl/input_spectrum.hpp"

#include <bit>
#include <cmath>
#include <numbers>

namespace ffdn {
namespace {

/// Just under a quarter of 44.1 kHz.
constexpr double lowest_kept_rate = 11000;

std::size_t stride_at(double sample_rate, BlockSize block_size) {
    const auto stride = std::bit_floor(static_cast<std::size_t>(sample_rate / lowest_kept_rate));
    return std::clamp<std::size_t>(stride, 1, block_size.frames);
}

}  // namespace

float sum_of(const Spectrum& spectrum) noexcept {
    // Side by side, so that the compiler may use vectors.
    std::array<float, widest_vector> sums{};
    for (std::size_t first = 0; first < spectrum_bins; first += widest_vector) {
        for (std::size_t k = 0; k < widest_vector; ++k) sums[k] += spectrum[first + k];
    }
    float sum = 0;
    for (const float part : sums) sum += part;
    return sum;
}

float occupied_bins(const Spectrum& spectrum) noexcept {
    const float scale = 1 / (sum_of(spectrum) + 1e-20F);
    Spectrum squared_shares;
    for (std::size_t k = 0; k < spectrum_bins; ++k) {
        squared_shares[k] = (scale * spectrum[k]) * (scale * spectrum[k]);
    }
    return 1 / std::max(1.0F / spectrum_bins, sum_of(squared_shares));
}

InputSpectrum::InputSpectrum(double sample_rate, std::size_t inputs, BlockSize block_size)
    : stride_(stride_at(sample_rate, block_size)),
      kept_per_block_(block_size.frames / stride_),
      hop_seconds_(static_cast<float>(static_cast<double>(hop * stride_) / sample_rate)),
      samples_(inputs) {
    // A Hann window has a mean square of 3/8.
    const double scale = 1 / std::sqrt(3.0 / 8 * frame * spectrum_bins);
    for (std::size_t n = 0; n < frame; ++n) {
        const double sine = std::sin(std::numbers::pi * static_cast<double>(n) / frame);
        window_[n] = static_cast<float>(scale * sine * sine);
    }
}

bool InputSpectrum::add(Rows input) noexcept {
    for (std::size_t k = 0; k < input.count; ++k) {
        const float* from = input[k];
        float* to = &samples_[k][filled_];
        for (std::size_t n = 0; n < kept_per_block_; ++n) to[n] = from[n * stride_];
    }
    filled_ += kept_per_block_;
    if (filled_ < frame) return false;
    transform();
    filled_ = hop;
    return true;
}

void InputSpectrum::forget() noexcept {
    for (auto& samples : samples_) samples.fill(0);
    filled_ = hop;
}

/// Powers are summed and not signals, in which two microphones could cancel a howl.
void InputSpectrum::transform() noexcept {
    powers_.fill(0);
    for (auto& samples : samples_) {
        alignas(widest_vector * sizeof(float)) std::array<float, frame> values;
        for (std::size_t n = 0; n < frame; ++n) values[n] = window_[n] * samples[n];
        std::copy_n(&samples[hop], hop, samples.data());
        fft_.forward(values.data());
        for (std::size_t k = 0; k < spectrum_bins; ++k) {
            const float imaginary = values[spectrum_bins + k];
            powers_[k] += values[k] * values[k] + imaginary * imaginary;
        }
    }
}

}  // namespace ffdn
