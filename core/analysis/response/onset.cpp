#include "core/analysis/response/onset.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "core/analysis/numerics/statistics.hpp"
#include "core/analysis/response/bands.hpp"
#include "core/analysis/response/noise_floor.hpp"

namespace ffdn {
namespace {

/// No room leaves a longer gap between its direct sound and its first reflection.
constexpr double gap_seconds = 0.05;

/// The frames in which the onset and the peak are looked for.
struct Attack {
    std::size_t begin;
    std::size_t end;
};

/// From the last gap before the sound becomes loud, until it has been loudest. Loudness is taken
/// over 50 ms, where a click counts for little, however high its peak.
Attack find_attack(std::span<const double> energy, double sample_rate) {
    constexpr std::size_t window_blocks = 10;
    const auto block =
        static_cast<std::size_t>(std::ceil(gap_seconds * sample_rate / window_blocks));
    const std::vector<double> windows = moving_means(block_means(energy, block), window_blocks);
    if (windows.empty()) return {0, energy.size()};
    const auto loudest = std::ranges::max_element(windows);
    std::size_t loud = 0;
    while (windows[loud] < *loudest / 4) ++loud;
    std::size_t gap = loud;
    while (gap > 0 && windows[gap] > *loudest / 100) --gap;
    // A faint direct sound may lie in the quiet window itself, so that is searched too.
    return {gap * block, (loudest - windows.begin() + window_blocks) * block};
}

std::size_t first_reaching(std::span<const double> energy, std::size_t from, double threshold) {
    while (from < energy.size() && energy[from] < threshold) ++from;
    return from;
}

}  // namespace

Onset find_onset(const Response& response) {
    const Energy energy = energy_of(response);
    if (energy.empty()) return {};
    const auto [begin, end] = find_attack(energy, response.sample_rate);
    const double peak = std::ranges::max(std::span(energy).first(end).subspan(begin));

    const auto decay = std::span(energy).subspan(first_reaching(energy, begin, peak));
    const double noise = find_truncation(decay, response.sample_rate).noise_power.value_or(0);
    // Gaussian noise passes 30 times its power once in 20 million samples.
    const double threshold = std::clamp(30 * noise, peak / 100, peak / 4);

    Onset onset{first_reaching(energy, begin, threshold)};
    if (const std::size_t first = first_reaching(energy, 0, threshold); first < onset.frame) {
        onset.click = first;
    }
    return onset;
}

Response sounding_part(const Response& response) {
    const Response sounding = without_silence(response);
    return sounding.part(find_onset(sounding).frame);
}

}  // namespace ffdn
