// A recursive filter on each row. Built off the audio thread, used on it.
#pragma once

#include <span>
#include <vector>

#include "core/dsp/kernels.hpp"
#include "core/network/biquad.hpp"

namespace ffdn {

/// A biquad's coefficients as a Section has them.
struct DeltaForm {
    explicit DeltaForm(const Biquad& biquad)
        : b0(biquad.b0),
          k(1 + biquad.a1 + biquad.a2),
          r(-1 - biquad.a1),
          c1(biquad.b1 - b0 * biquad.a1),
          c2((c1 + biquad.b2 - b0 * biquad.a2) / k) {}

    double b0, k, r, c1, c2;
};

class FilterBank {
public:
    /// One filter and one gain for each row.
    FilterBank(std::span<const Filter> filters, std::span<const double> gains);

    void run(Rows in, Rows out, BlockSize block_size) noexcept {
        block_size.kernels->filter(in, out, {sections_.data(), depth_, gains_.data(), are_monic_},
                                   block_size.frames);
    }

    /// Carries on from where a similar bank stands. From any other it takes nothing: in a cascade
    /// of deep cuts and boosts, another filter's state would come out as a bang.
    void take_state(const FilterBank& other) noexcept;

private:
    [[nodiscard]] bool is_similar_to(const FilterBank& other) const noexcept;

    std::size_t depth_ = 1;
    bool are_monic_ = true;
    std::vector<Section> sections_;
    std::vector<float> gains_;
    /// For each row, every section's gain at both ends of the spectrum.
    std::vector<float> end_gains_db_;
};

}  // namespace ffdn
