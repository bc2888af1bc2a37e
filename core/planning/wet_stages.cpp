#include "core/planning/wet_stages.hpp"

#include <array>

#include "core/design/filters.hpp"
#include "core/design/main_delays.hpp"
#include "core/engine/wet/cuts.hpp"

namespace ffdn {
namespace {

// Each of these gives null where the settings leave its stage off, which then costs nothing.

std::unique_ptr<WetStage> design_cuts(const Settings& settings, const ReverbFormat& format,
                                      BlockSize block_size) {
    const Filter filter = cuts(settings, format.sample_rate);
    if (filter.empty()) return nullptr;
    return std::make_unique<Cuts>(filter, format.outputs, block_size);
}

/// In the order in which the tail passes them.
constexpr std::array wet_stages{design_cuts};

}  // namespace

std::shared_ptr<WetChain> design_wet_chain(const Settings& settings, const ReverbFormat& format) {
    const BlockSize block_size(shortest_main_delay(format.sample_rate));
    std::vector<std::unique_ptr<WetStage>> stages;
    stages.reserve(wet_stages.size());
    for (const auto design : wet_stages) stages.push_back(design(settings, format, block_size));
    return std::make_shared<WetChain>(std::move(stages));
}

}  // namespace ffdn
