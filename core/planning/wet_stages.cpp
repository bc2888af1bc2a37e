#include "core/planning/wet_stages.hpp"

#include "core/design/filters.hpp"
#include "core/design/octave_equalizer.hpp"
#include "core/design/width.hpp"
#include "core/engine/wet/equalizer.hpp"
#include "core/engine/wet/wet_filter.hpp"
#include "core/parameters/changes.hpp"

namespace ffdn {
namespace {

// Each of these gives null where the settings leave its stage off, which then costs nothing.

std::unique_ptr<WetStage> wet_filter(const Filter& filter, const ReverbFormat& format) {
    if (filter.empty()) return nullptr;
    return std::make_unique<WetFilter>(filter, format.outputs);
}

std::unique_ptr<WetStage> equalizer(const Settings& settings, const ReverbFormat& format) {
    if (settings.level_bands_db == Bands{} && settings.width_bands == flat_bands) return nullptr;
    const auto [mid_db, side_db] = mid_and_side_levels(settings, format);
    const ParallelFilter mid = octave_equalizer(mid_db, format.sample_rate);
    return std::make_unique<Equalizer>(
        mid, side_db == mid_db ? mid : octave_equalizer(side_db, format.sample_rate),
        to_mid_and_side(format));
}

}  // namespace

std::shared_ptr<WetChain> design_wet_chain(const Settings& settings, const ReverbFormat& format) {
    std::vector<std::unique_ptr<WetStage>> stages;
    stages.push_back(wet_filter(level_shelves(settings, format.sample_rate), format));
    stages.push_back(equalizer(settings, format));
    stages.push_back(wet_filter(cuts(settings, format.sample_rate), format));
    return std::make_shared<WetChain>(std::move(stages));
}

bool wet_chain_differs(const Settings& first, const Settings& second) {
    return differ_in({Change::wet_chain}, first, second) ||
           (first.level_low_db != 0 && first.crossover_low_hz != second.crossover_low_hz) ||
           (first.level_high_db != 0 && first.crossover_high_hz != second.crossover_high_hz) ||
           (first.width_bands != flat_bands && first.width != second.width);
}

}  // namespace ffdn
