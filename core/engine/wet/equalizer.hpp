// The wet stage behind `level_bands` and `width_bands`: one filter for mid, and another for the
// sides. Built off the audio thread, used on it.
//
// Its sections run side by side, and their poles depend on the sample rate alone. So their state is
// right for any gains, and even the largest change starts from where the last stage stood.
#pragma once

#include <array>
#include <vector>

#include "core/engine/wet/wet_chain.hpp"
#include "core/network/biquad.hpp"
#include "core/network/matrix.hpp"

namespace ffdn {

class Equalizer final : public WetStage {
public:
    /// `to_mid_and_side` is orthogonal, and its first row is mid.
    Equalizer(const ParallelFilter& mid, const ParallelFilter& side, const Matrix& to_mid_and_side);

    void run(Rows in, Rows out, const WetContext& context) noexcept override;
    void take_state(const WetStage& previous) noexcept override;

private:
    /// What the filters add to mid, and to each side.
    std::array<ParallelSections, 2> differences_{};
    std::vector<ParallelSections::State> states_;
    bool starts_from_rest_ = true;

    std::vector<float> to_mid_and_side_;
    std::vector<float> to_outputs_;
    RowBuffer mid_and_side_;
    RowBuffer difference_;
};

}  // namespace ffdn
