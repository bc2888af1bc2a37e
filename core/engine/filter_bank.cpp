#include "core/engine/filter_bank.hpp"

#include <algorithm>
#include <cmath>

namespace ffdn {
namespace {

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
        }
        gains_[row] = static_cast<float>(gain);
    }
}

void FilterBank::take_state(const FilterBank& other) noexcept {
    if (other.sections_.size() != sections_.size()) return;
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
