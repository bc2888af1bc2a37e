#include "core/howl/growth_detector.hpp"

#include <cmath>

namespace ffdn {
namespace {

constexpr float segment_seconds = 0.1F;
/// 5 dB in a segment. A howl that is faster still soon clips, and is found by that.
constexpr float jump_ratio = 3;
/// A howl of several frequencies beats. So a bin that is already growing may leap by up to 9 dB.
constexpr float beat_ratio = 8;
constexpr float smoothing_per_segment = 0.4F;
/// 1 dB a second, which is slower than the tail of a loop that is safely stable.
constexpr float record_decay = 0.977F;
/// Growth counts from at most 8 dB below the record, so a note that beats gains nothing by it.
constexpr float deepest_trough = 6;
/// So a howl is found while it is still 10 dB under all other sound.
constexpr float least_share = 0.1F;
/// More than steady noise wavers by.
constexpr float beyond_wavering = 4;

}  // namespace

GrowthDetector::GrowthDetector(float hop_seconds)
    : hops_per_segment_(static_cast<std::size_t>(std::round(segment_seconds / hop_seconds))) {}

GrowthDetector::Findings GrowthDetector::add(const Spectrum& powers, float least_growth) noexcept {
    for (std::size_t k = 0; k < spectrum_bins; ++k) sum_[k] += powers[k];
    return ++hops_ == hops_per_segment_ ? end_segment(least_growth) : Findings{};
}

GrowthDetector::Findings GrowthDetector::end_segment(float least_growth) noexcept {
    Spectrum grown;
    Spectrum struck;
    for (std::size_t k = 0; k < spectrum_bins; ++k) {
        const float power = sum_[k];
        const bool is_growing =
            smoothed_[k] > std::max(beyond_wavering * base_[k], record_[k] / beyond_wavering);
        const float before = std::max(power_[k], smoothed_[k]);
        const bool jumped = power > (is_growing ? beat_ratio : jump_ratio) * before;
        struck[k] = power > beat_ratio * before ? power : 0;
        smoothed_[k] += (jumped ? 1 : smoothing_per_segment) * (power - smoothed_[k]);
        base_[k] = jumped ? power
                          : std::min(base_[k], std::max(smoothed_[k], record_[k] / deepest_trough));
        grown[k] = power > std::max(least_growth * base_[k], record_[k]) ? power : 0;
        record_[k] = std::max(power, record_decay * record_[k]);
    }
    power_ = sum_;
    sum_.fill(0);
    hops_ = 0;
    const float enough = least_share * sum_of(power_);
    return {.has_grown = sum_of(grown) > enough, .has_onset = sum_of(struck) > enough};
}

Spectrum GrowthDetector::weights() const noexcept {
    const float total = sum_of(power_);
    Spectrum weights;
    for (std::size_t k = 0; k < spectrum_bins; ++k) {
        weights[k] = power_[k] > beyond_wavering * base_[k] ? std::sqrt(power_[k] / total) : 0;
    }
    return weights;
}

void GrowthDetector::discount(float growth) noexcept {
    for (std::size_t k = 0; k < spectrum_bins; ++k) {
        base_[k] = std::max(base_[k], power_[k] / growth);
    }
}

void GrowthDetector::forget() noexcept {
    for (Spectrum* spectrum : {&sum_, &power_, &smoothed_, &base_, &record_}) spectrum->fill(0);
    hops_ = 0;
}

}  // namespace ffdn
