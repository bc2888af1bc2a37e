#include "cli/output_options.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/api/offline.hpp"
#include "core/network/validate.hpp"
#include "core/parameters/text.hpp"

namespace ffdn {

void OutputOptions::declare(std::vector<Option>& options) {
    options.insert(
        options.end(),
        {{"--outputs", "N", "How many channels to write", &outputs, 1, most_channels},
         {"--layout", "NAME",
          "decorrelated (default), or ambisonic on 4 (default), 9 or 16 outputs", &layout_name}});
}

void OutputOptions::refuse_for_network() const {
    if (are_given()) {
        throw std::invalid_argument(
            "--network has its own outputs; leave out --outputs and --layout");
    }
}

Layout OutputOptions::layout(double sample_rate, std::size_t inputs) const {
    ReverbFormat format{.sample_rate = sample_rate, .inputs = std::max<std::size_t>(inputs, 2)};
    try {
        if (!layout_name.empty()) format.layout = parse_output_layout(layout_name);
    } catch (const Refusal& refusal) {
        throw std::invalid_argument(std::string("--") + refusal.what());
    }
    format.outputs = outputs.value_or(format.layout == OutputLayout::ambisonic ? 4 : format.inputs);

    Layout result = layout_for(format);
    result.input_channels = inputs;
    if (inputs == 1) result.reverbs.front().inputs = {0, 0};
    return result;
}

}  // namespace ffdn
