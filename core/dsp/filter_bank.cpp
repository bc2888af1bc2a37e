#include "core/dsp/filter_bank.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ffdn {
namespace {

/// Summed over a row's sections.
constexpr float largest_similar_difference_db = 6;

void set_lane(Section& section, std::size_t lane, const Biquad& biquad, double scale) {
    const DeltaForm form(biquad);
    section.b0[lane] = static_cast<float>(scale * form.b0);
    section.c1[lane] = static_cast<float>(scale * form.c1);
    section.c2[lane] = static_cast<float>(scale * form.c2);
    section.r[lane] = static_cast<float>(form.r);
    section.k[lane] = static_cast<float>(form.k);
}

/// Whether the signal stays well within a float's range when each b0 is left until the end.
bool can_be_monic(const Filter& filter) {
    double product = 1;
    return std::ranges::all_of(filter, [&](const Biquad& biquad) {
        product *= std::abs(biquad.b0);
        return product > 1e-9 && product < 1e9;
    });
}

}  // namespace

FilterBank::FilterBank(std::span<const Filter> filters, std::span<const double> gains)
    : are_monic_(std::ranges::all_of(filters, can_be_monic)),
      gains_(round_up(filters.size(), widest_vector)) {
    for (const Filter& filter : filters) depth_ = std::max(depth_, filter.size());
    sections_.resize(gains_.size() / widest_vector * depth_);
    for (std::size_t row = 0; row < filters.size(); ++row) {
        // The gain goes last, where a change of it leaves the state valid.
        double gain = gains[row];
        for (std::size_t k = 0; k < depth_; ++k) {
            const Biquad biquad = k < filters[row].size() ? filters[row][k] : Biquad{};
            const double kept_back = are_monic_ ? biquad.b0 : 1;
            set_lane(sections_[row / widest_vector * depth_ + k], row % widest_vector, biquad,
                     1 / kept_back);
            gain *= kept_back;
            for (const double angle : {0.0, std::numbers::pi}) {
                const double power = std::max(1e-12, power_gain(biquad, angle));
                end_gains_db_.push_back(static_cast<float>(10 * std::log10(power)));
            }
        }
        gains_[row] = static_cast<float>(gain);
    }
}

bool FilterBank::is_similar_to(const FilterBank& other) const noexcept {
    if (other.depth_ != depth_ || other.are_monic_ != are_monic_ ||
        other.end_gains_db_.size() != end_gains_db_.size()) {
        return false;
    }
    for (std::size_t start = 0; start < end_gains_db_.size(); start += 2 * depth_) {
        float difference_db = 0;
        for (std::size_t k = start; k < start + 2 * depth_; ++k) {
            difference_db += std::abs(end_gains_db_[k] - other.end_gains_db_[k]);
        }
        if (difference_db > largest_similar_difference_db) return false;
    }
    return true;
}

void FilterBank::take_state(const FilterBank& other) noexcept {
    if (!is_similar_to(other)) return;
    for (std::size_t k = 0; k < sections_.size(); ++k) {
        for (std::size_t lane = 0; lane < widest_vector; ++lane) {
            // What carries over is the slope of s2, which is k·s1.
            const float slope = other.sections_[k].k[lane] * other.sections_[k].s1[lane];
            sections_[k].s1[lane] = slope != 0 ? slope / sections_[k].k[lane] : 0;
        }
        sections_[k].s2 = other.sections_[k].s2;
    }
}

}  // namespace ffdn
