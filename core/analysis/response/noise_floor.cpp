#include "core/analysis/response/noise_floor.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <vector>

#include "core/analysis/numerics/statistics.hpp"
#include "core/analysis/response/bands.hpp"

namespace ffdn {
namespace {

/// The mean energy of successive blocks of about 5 ms. All positions in this file count blocks.
using Powers = std::span<const double>;

/// The decay is followed down to this multiple of the noise, where it is itself twice the noise.
constexpr double knee_ratio = 3;
/// Averaged over this many blocks, noise in the lowest octave stays mostly within 6 dB.
constexpr std::size_t smoothing_blocks = 8;

/// Where the power falls under `threshold` for good. Each block votes with a bounded weight, so
/// that neither gaps between echoes nor a click in the noise moves the result.
std::size_t last_above(Powers powers, double threshold) {
    std::size_t end = 0;
    double votes = 0;
    double most_votes = 0;
    for (std::size_t block = 0; block < powers.size(); ++block) {
        votes += std::min(powers[block] / threshold - 1, 4.0);
        if (votes > most_votes) {
            most_votes = votes;
            end = block + 1;
        }
    }
    return end;
}

/// Cuts off an end that falls much faster than the decay before it, which a room's never does.
Powers without_fade_out(Powers powers) {
    const std::size_t size = std::max<std::size_t>(powers.size() / 64, 2);
    std::vector<double> levels = block_means(powers, size);
    std::ranges::transform(levels, levels.begin(), power_to_db);
    const std::size_t peak = std::ranges::max_element(levels) - levels.begin();
    const std::size_t middle = (peak + levels.size()) / 2;
    LineFit first_half;
    for (std::size_t n = peak; n < middle; ++n) first_half.add(static_cast<double>(n), levels[n]);
    if (!(first_half.slope() < 0)) return powers;

    // Against a line half as steep again, the level gains until the fade starts. The lower of two
    // neighbours stands for both, so that a click doesn't count.
    const auto lead_db = [&](std::size_t n) {
        return std::min(levels[n - 1], levels[n]) -
               1.5 * first_half.slope() * static_cast<double>(n);
    };
    std::size_t start = middle;
    for (std::size_t n = middle; n < levels.size(); ++n) {
        if (lead_db(n) > lead_db(start)) start = n;
    }
    const bool fades = lead_db(start) > lead_db(levels.size() - 1) + 6;
    return fades ? powers.first(start * size) : powers;
}

/// The highest power at which the response lingers: a decay spends the same time on every decibel,
/// and noise stays on one. This replaces Lundeby's first guess, the last tenth of the response,
/// which a fade, a gate or padding makes far too low.
std::optional<double> find_plateau(Powers powers, double most_power) {
    std::vector<double> levels = moving_means(powers, smoothing_blocks);
    if (levels.empty()) return std::nullopt;
    std::ranges::transform(levels, levels.begin(), power_to_db);
    std::ranges::sort(levels, std::greater{});
    const auto blocks_above = [&](double level) {
        return static_cast<double>(std::ranges::lower_bound(levels, level, std::greater{}) -
                                   levels.begin());
    };
    const auto blocks_per_db = [&](double low, double high) {
        return (blocks_above(low) - blocks_above(high)) / (std::min(high, levels.front()) - low);
    };
    const auto dwell = [&](double level) { return blocks_per_db(level - 3, level + 3); };

    for (int drop_db = 12; drop_db < 100; ++drop_db) {
        const double level = levels.front() - drop_db;
        if (db_to_power(level) > most_power) continue;
        // The tail after a strong direct sound lingers too, but no more than it does lower down.
        const bool lingers = dwell(level) > 2.5 * blocks_per_db(level + 3, level + 23) &&
                             dwell(level) > 2 * blocks_per_db(level - 22, level - 7);
        const bool follows_decay = blocks_above(level + 3) > 1.5 * smoothing_blocks;
        const bool lasts = 6 * dwell(level) > 2.5 * smoothing_blocks;
        if (lingers && follows_decay && lasts && dwell(level) >= dwell(level - 1)) {
            return db_to_power(level);
        }
    }
    return std::nullopt;
}

/// Fits a line to the last 20 dB before the power falls to `knee_power`.
Truncation fit_late_decay(Powers powers, double knee_power, double noise_power) {
    const std::size_t knee = last_above(powers, knee_power);
    if (knee < 2) return {};
    // The direct sound stays out where there is room, and the line has at least two points.
    const std::size_t begin =
        std::clamp(last_above(powers.first(knee), 100 * knee_power), knee / 8, knee * 3 / 4);
    const std::size_t size = std::max<std::size_t>((knee - begin) / 6, 1);
    LineFit line;
    for (std::size_t end = knee; end >= size && (end > begin || end + size == knee); end -= size) {
        const double power = mean(powers.subspan(end - size, size)) - noise_power;
        line.add(static_cast<double>(knee - end) + static_cast<double>(size) / 2,
                 std::log(std::max(power, knee_power / 10)));
    }
    // The line runs backwards from the knee. One that falls by under 4 dB in all is no decay.
    const double time_constant =
        std::min(1 / std::max(line.slope(), 1e-30), static_cast<double>(knee));
    return {knee, std::min(std::exp(line.at(0)), knee_power), time_constant};
}

/// The noise from where the decay is 7 dB under it. Only the next 40 dB of decay count, since a
/// fade may follow, and only powers near the `guess`, since clicks may.
double noise_after(Powers powers, const Truncation& decay, double guess) {
    const auto after_db = [&](double decibels) {
        const double blocks = decay.time_constant * decibels * std::numbers::ln10 / 10;
        return std::min(decay.frame + static_cast<std::size_t>(blocks), powers.size());
    };
    std::vector<double> noise =
        moving_means(powers.first(after_db(50)).subspan(after_db(10)), smoothing_blocks);
    std::erase_if(noise, [guess](double power) { return power < guess / 4 || power > 6 * guess; });
    return noise.size() < smoothing_blocks ? guess : mean(noise);
}

/// Lundeby's iteration: the noise fixes the late decay, and that says where to measure the noise.
Truncation truncate_at_noise(Powers powers, double guess) {
    double noise = guess;
    Truncation decay = fit_late_decay(powers, knee_ratio * noise, noise);
    for (int pass = 0; pass < 4 && decay.frame > 0; ++pass) {
        noise = noise_after(powers, decay, guess);
        decay = fit_late_decay(powers, knee_ratio * noise, noise);
    }
    if (decay.frame > 0) decay.noise_power = noise;
    return decay;
}

Truncation truncation_in_blocks(Powers powers, double most_noise_power) {
    if (const auto plateau = find_plateau(powers, most_noise_power)) {
        return truncate_at_noise(powers, *plateau);
    }

    // The end may still be a short stretch of noise, so the decay is trusted only down to there.
    if (most_noise_power == any_noise_power) powers = without_fade_out(powers);
    const double end_power = mean(powers.last(powers.size() / 10 + 1));
    const double deepest = db_to_power(-120) * std::ranges::max(powers);
    const Truncation decay = fit_late_decay(powers, knee_ratio * std::max(end_power, deepest), 0);
    // It is noise if the decay, had it gone on, would have ended some 20 dB lower.
    const bool stalls = static_cast<double>(powers.size() - decay.frame) > 5 * decay.time_constant;
    return stalls && end_power > deepest ? truncate_at_noise(powers, end_power) : decay;
}

}  // namespace

Truncation find_truncation(std::span<const double> energy, double sample_rate,
                           double most_noise_power) {
    while (!energy.empty() && energy.back() == 0) energy = energy.first(energy.size() - 1);
    if (energy.size() < fewest_decay_frames) return {};
    const std::size_t block = std::min(static_cast<std::size_t>(std::ceil(sample_rate / 200)),
                                       energy.size() / fewest_decay_frames);
    const std::vector<double> powers = block_means(energy, block);
    if (std::ranges::max(powers) == 0) return {};
    Truncation result = truncation_in_blocks(powers, most_noise_power);
    result.frame *= block;
    result.time_constant *= static_cast<double>(block);
    return result;
}

}  // namespace ffdn
