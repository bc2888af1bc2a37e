#include "core/design/custom.hpp"

#include <algorithm>
#include <cmath>

#include "core/network/evaluate.hpp"
#include "core/network/validate.hpp"

namespace ffdn {

Network adapted(Network network, double sample_rate) {
    const double ratio = sample_rate / network.sample_rate;
    const auto scale = [&](std::vector<int>& delays, int least) {
        for (int& delay : delays) {
            delay = std::max(least, static_cast<int>(std::lround(delay * ratio)));
        }
    };
    scale(network.delays, 1);
    scale(network.output_delays, 0);
    for (Stage& stage : network.feedback) {
        if (auto* delay = std::get_if<DelayStage>(&stage)) scale(delay->samples, 0);
        if (auto* allpass = std::get_if<AllpassStage>(&stage)) {
            scale(allpass->delays, allpass->filters.empty() ? 1 : shortest_filtered_allpass);
        }
    }
    network.sample_rate = sample_rate;
    network.direct_gains *= 0;

    if (const double peak = peak_gain(network.feedback, network.lines()); peak > 1) {
        network.feedback.insert(network.feedback.begin(),
                                GainStage{std::vector<double>(network.lines(), 1 / peak)});
        if (network.input_stage) ++*network.input_stage;
    }
    return network;
}

}  // namespace ffdn
