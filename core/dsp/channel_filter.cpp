#include "core/dsp/channel_filter.hpp"

#include "core/dsp/filter_bank.hpp"

namespace ffdn {
namespace {

using State = std::array<double, StateSpace::order>;

/// The states are a Section's s2 and its slope, which change little when a corner moves.
double next_sample(const Filter& filter, State& state, double x) {
    for (std::size_t i = 0; i < filter.size(); ++i) {
        const DeltaForm form(filter[i]);
        double& slope = state.at(2 * i);
        double& level = state.at(2 * i + 1);
        const double error = x - level;
        x = form.b0 * x + form.c1 * slope / form.k + form.c2 * level;
        level += slope;
        slope = form.r * slope + form.k * error;
    }
    return x;
}

}  // namespace

ChannelFilter::ChannelFilter(const Filter& filter, std::size_t channels, BlockSize block_size)
    : states_(channels) {
    // The filter is linear, so each column is what one cause does by itself.
    const std::size_t lanes = block_size.kernels->lanes;
    for (std::size_t cause = 0; cause < lanes + StateSpace::order; ++cause) {
        State state{};
        // A state that no section uses must die, or the next filter would inherit it.
        if (cause >= lanes && cause - lanes < 2 * filter.size()) state[cause - lanes] = 1;
        for (std::size_t n = 0; n < lanes; ++n) {
            system_.to_output[cause][n] =
                static_cast<float>(next_sample(filter, state, n == cause ? 1 : 0));
        }
        const bool shares_lanes = StateSpace::shares_lanes(cause, lanes);
        float* to_state =
            shares_lanes ? system_.to_output[cause].data() : system_.to_state[cause].data();
        for (std::size_t k = 0; k < StateSpace::order; ++k)
            to_state[k] = static_cast<float>(state[k]);
    }
}

}  // namespace ffdn
