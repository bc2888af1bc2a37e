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

ChannelFilter::ChannelFilter(const Filter& filter, std::size_t channels) : states_(channels) {
    constexpr std::size_t step = StateSpace::step;
    // The filter is linear, so each column is what one input does by itself.
    for (std::size_t input = 0; input < StateSpace::size; ++input) {
        State state{};
        // A state that no section uses must die, or the next filter would inherit it.
        if (input >= step && input - step < 2 * filter.size()) state[input - step] = 1;
        for (std::size_t output = 0; output < StateSpace::size; ++output) {
            const double weight = output < step
                                      ? next_sample(filter, state, output == input ? 1 : 0)
                                      : state[output - step];
            StateSpace::Weights& weights = system_.columns[input][output / 4];
            weights[output % 4] = weights[output % 4 + 4] = static_cast<float>(weight);
        }
    }
}

}  // namespace ffdn
