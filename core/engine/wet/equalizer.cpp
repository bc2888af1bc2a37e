#include "core/engine/wet/equalizer.hpp"

#include <algorithm>

#include "core/dsp/filter_bank.hpp"

namespace ffdn {
namespace {

ParallelSections difference_made_by(const ParallelFilter& filter) {
    ParallelSections lanes{};
    double direct = filter.direct - 1;
    for (std::size_t lane = 0; lane < filter.sections.size(); ++lane) {
        const DeltaForm form(filter.sections[lane]);
        direct += form.b0;
        lanes.c1.at(lane) = static_cast<float>(form.c1);
        lanes.c2[lane] = static_cast<float>(form.c2);
        lanes.r[lane] = static_cast<float>(form.r);
        lanes.k[lane] = static_cast<float>(form.k);
    }
    lanes.direct = static_cast<float>(direct);
    return lanes;
}

}  // namespace

Equalizer::Equalizer(const ParallelFilter& mid, const ParallelFilter& side,
                     const Matrix& to_mid_and_side)
    : differences_{difference_made_by(mid), difference_made_by(side)},
      states_(to_mid_and_side.rows()),
      to_mid_and_side_(to_floats(to_mid_and_side.values())),
      to_outputs_(to_floats(to_mid_and_side.transposed().values())),
      mid_and_side_(states_.size()),
      difference_(states_.size()) {}

void Equalizer::run(Rows in, Rows out, const WetContext& context) noexcept {
    const auto [frames, kernels] = context.block_size;
    const Rows rows = mid_and_side_.rows();
    kernels->dense(in, rows, to_mid_and_side_.data(), frames);
    // Sound that starts at once would set every section ringing.
    if (starts_from_rest_ && context.fade.is_running()) {
        kernels->envelope(rows, rows, context.fade.in, frames);
    }
    for (std::size_t row = 0; row < rows.count; ++row) {
        kernels->parallel_filter(rows[row], differences_[row == 0 ? 0 : 1], states_[row], frames);
    }
    kernels->dense(rows, difference_.rows(), to_outputs_.data(), frames);
    if (in[0] != out[0]) copy(in, out, frames);
    kernels->add(difference_.rows(), out, frames);
}

void Equalizer::take_state(const WetStage& previous) noexcept {
    std::ranges::copy(static_cast<const Equalizer&>(previous).states_, states_.begin());
    starts_from_rest_ = false;
}

}  // namespace ffdn
