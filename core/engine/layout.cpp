#include "core/engine/layout.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <string>

#include "core/network/validate.hpp"

namespace ffdn {
namespace {

void require(bool holds, const std::string& cause) {
    if (!holds) throw std::invalid_argument(cause);
}

void check_channels(const std::vector<std::size_t>& used, std::size_t available,
                    const std::string& side) {
    require(!used.empty() && used.size() <= most_channels,
            "a reverb has 1 to 16 " + side + "s, not " + std::to_string(used.size()));
    require(std::ranges::max(used) < available, "there is no " + side + " " +
                                                    std::to_string(std::ranges::max(used) + 1) +
                                                    ", only " + std::to_string(available));
}

}  // namespace

void check(const Layout& layout) {
    require(layout.sample_rate >= lowest_sample_rate && layout.sample_rate <= highest_sample_rate,
            "the sample rate must be 8000 to 192000 Hz");
    require(!layout.reverbs.empty(), "there must be at least one reverb");
    for (const ReverbLayout& reverb : layout.reverbs) {
        check_channels(reverb.inputs, layout.input_channels, "input");
        check_channels(reverb.outputs, layout.output_channels, "output");
        const std::string misfit = why_unfit(reverb.layout, reverb.outputs.size());
        require(misfit.empty(), misfit);
        if (!reverb.custom) continue;
        if (const auto fault = find_fault(*reverb.custom))
            throw std::invalid_argument(fault->cause);
        require(reverb.custom->inputs() == reverb.inputs.size() &&
                    reverb.custom->outputs() == reverb.outputs.size(),
                "a custom network must have as many inputs and outputs as its reverb");
    }
}

std::vector<std::vector<std::size_t>> linked_outputs(const Layout& layout) {
    std::vector<std::size_t> group_of(layout.output_channels);
    std::iota(group_of.begin(), group_of.end(), 0);
    for (const ReverbLayout& reverb : layout.reverbs) {
        for (const std::size_t channel : reverb.outputs) {
            const std::size_t absorbed = group_of[channel];
            const std::size_t kept = group_of[reverb.outputs.front()];
            std::ranges::replace(group_of, absorbed, kept);
        }
    }
    std::vector<std::vector<std::size_t>> groups(group_of.size());
    for (std::size_t channel = 0; channel < group_of.size(); ++channel) {
        groups[group_of[channel]].push_back(channel);
    }
    std::erase_if(groups, [](const auto& group) { return group.empty(); });
    return groups;
}

}  // namespace ffdn
