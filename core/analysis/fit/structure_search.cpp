#include "core/analysis/fit/structure_search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>

#include "core/analysis/fit/early_part.hpp"
#include "core/analysis/fit/tone_filter.hpp"
#include "core/analysis/numerics/statistics.hpp"
#include "core/analysis/response/bands.hpp"

namespace ffdn {
namespace {

/// All but the sparsest rooms are as dense as noise by then.
constexpr double longest_search_seconds = 0.45;
/// The density's growth is what counts, and not its accidents, so it is averaged over this long.
constexpr std::size_t density_smoothing_ms = 50;
/// These two errors weigh the same.
constexpr double tolerated_density = 0.05;
constexpr double tolerated_envelope_db = 2;

/// From sparse to dense. Three stages need 4096 samples, which 96 ms holds at 44.1 kHz too.
constexpr auto scatterings = std::to_array<Scattering>({{8, 1, 30},
                                                        {16, 1, 60},
                                                        {16, 1, 30},
                                                        {16, 1, 12},
                                                        {16, 2, 70},
                                                        {16, 2, 45},
                                                        {16, 2, 25},
                                                        {16, 2, 12},
                                                        {16, 3, 96}});

/// Metres of `size` for each second of decay. Any fewer, and single modes would ring out.
constexpr std::array sizes_per_second{11.0, 16.0, 24.0, 36.0, 54.0};
/// For each second of the quickest octave's decay, which then loses 5 dB on a pass.
constexpr double best_size_per_second = 30;
constexpr double least_size_metres = 3;

std::vector<TailStructure> candidates_for(const Target& target) {
    const double decay_seconds = target.mid_decay_seconds();
    std::set<double> sizes;
    for (const double per_second : sizes_per_second) {
        sizes.insert(std::clamp(std::round(per_second * decay_seconds), least_size_metres,
                                largest_size_metres));
    }
    std::vector<TailStructure> candidates;
    for (const double size : sizes) {
        for (const Scattering& scattering : scatterings) {
            if (const auto timed = timed_structure(size, scattering, target)) {
                candidates.push_back(*timed);
            }
        }
    }
    return candidates;
}

/// Many networks match a dense room, and this decides among them. A small one has few modes, and a
/// large one loses too much on each pass for its filters to follow the octaves. A second stage
/// hides the loop's rhythm, and a short spread leaves more of the room's own reflections.
double handicap_of(const TailStructure& structure, const Target& target) {
    const double best_size = best_size_per_second * std::ranges::min(target.judged_decays());
    const Scattering& scattering = structure.scattering;
    return 0.4 * std::abs(std::log(structure.size_metres / best_size)) +
           (scattering.stages == 1 ? 0.5 : 0) + 0.004 * scattering.spread_ms;
}

double mean_energy(const Audio& audio) {
    const Energy energy = energy_of({audio, room_rate});
    return std::reduce(energy.begin(), energy.end()) / static_cast<double>(audio.size());
}

std::vector<double> envelope_in_db(const Response& response) {
    std::vector<double> levels = block_means(energy_of(response), response.frames_in(0.02));
    const auto channels = static_cast<double>(response.channels.size());
    for (double& level : levels) level = power_to_db(level / channels);
    return levels;
}

class StructureJudge {
public:
    StructureJudge(const Target& target, const TailStructure& typical)
        : tuning_(first_tuning(target, typical)), tone_(tail_settings(typical, tuning_)) {
        const double seconds =
            std::min(target.predelay_ms / 1000 + longest_search_seconds, target.end_seconds);
        const Response whole(target.heard, room_rate);
        const Response start = whole.part(0, whole.frames_in(seconds));
        for (const auto channel : start.channels)
            room_.emplace_back(channel.begin(), channel.end());
        density_ = early_density(start);
        envelope_db_ = envelope_in_db(start);
    }

    [[nodiscard]] double error_of(const TailStructure& structure) const {
        const Audio trial = behind_early_part(structure);
        const Response response(trial, room_rate);
        const Figure density =
            density_difference(early_density(response), density_, density_smoothing_ms);
        double error = density.measured() ? std::pow(density.value / tolerated_density, 2) : 0;
        const std::vector<double> levels = envelope_in_db(response);
        for (std::size_t block = 0; block < levels.size(); ++block) {
            error += std::pow((levels[block] - envelope_db_[block]) / tolerated_envelope_db, 2) /
                     static_cast<double>(levels.size());
        }
        return error;
    }

private:
    /// The tail gets the energy that the fade took from the room.
    [[nodiscard]] Audio behind_early_part(const TailStructure& structure) const {
        const std::size_t frames = room_.front().size();
        Settings settings = tail_settings(structure, tuning_);
        // Designing the equalizer again for each would take most of the time.
        settings.level_bands_db = {};
        settings.width_bands = flat_bands;
        Audio sound = tone_.applied_to(impulse_response(settings, {room_rate}, frames));

        const Audio early = faded_for_tail(room_, structure, frames);
        const double wanted = std::max(mean_energy(room_) - mean_energy(early), 0.0);
        const double given = mean_energy(sound);
        const auto gain = static_cast<float>(given > 0 ? std::sqrt(wanted / given) : 0);
        for (std::size_t side = 0; side < sound.size(); ++side) {
            for (std::size_t n = 0; n < frames; ++n) {
                sound[side][n] = gain * sound[side][n] + early[side % early.size()][n];
            }
        }
        return sound;
    }

    Tuning tuning_;
    ToneFilter tone_;
    Audio room_;
    DensityProfile density_;
    std::vector<double> envelope_db_;
};

}  // namespace

TailStructure search_structure(const Target& target, const Progress& progress,
                               const std::stop_token& stop) {
    const std::vector<TailStructure> candidates = candidates_for(target);
    const StructureJudge judge(target, candidates.at(candidates.size() / 2));
    std::vector<double> errors(candidates.size());
    const auto try_one = [&](std::size_t index, std::size_t) {
        end_if_stopped(stop);
        errors[index] = judge.error_of(candidates[index]) + handicap_of(candidates[index], target);
    };
    parallel_for(candidates.size(), 1, try_one, progress);
    return candidates[std::ranges::min_element(errors) - errors.begin()];
}

}  // namespace ffdn
