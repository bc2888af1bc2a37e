#include "core/engine/filter_bank.hpp"

#include <algorithm>

namespace ffdn {
namespace {

void set_lane(Section& section, std::size_t lane, const Biquad& biquad, double gain) {
    const DeltaForm form(biquad);
    section.b0[lane] = static_cast<float>(gain * form.b0);
    section.c1[lane] = static_cast<float>(gain * form.c1);
    section.c2[lane] = static_cast<float>(gain * form.c2);
    section.r[lane] = static_cast<float>(form.r);
    section.k[lane] = static_cast<float>(form.k);
}

}  // namespace

FilterBank::FilterBank(std::span<const Filter> filters, std::span<const double> gains) {
    for (const Filter& filter : filters) depth_ = std::max(depth_, filter.size());
    sections_.resize(round_up(filters.size(), widest_vector) / widest_vector * depth_);
    for (std::size_t row = 0; row < filters.size(); ++row) {
        for (std::size_t k = 0; k < depth_; ++k) {
            // The gain goes last, where a change of it leaves the state valid.
            set_lane(sections_[row / widest_vector * depth_ + k], row % widest_vector,
                     k < filters[row].size() ? filters[row][k] : Biquad{},
                     k + 1 == depth_ ? gains[row] : 1);
        }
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
