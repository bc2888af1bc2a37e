#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/design/decay_curve.hpp"
#include "core/design/energy.hpp"
#include "core/design/image_sources.hpp"
#include "core/design/main_delays.hpp"
#include "core/design/random_streams.hpp"
#include "core/design/reflections.hpp"
#include "core/design/width.hpp"

namespace ffdn {
namespace {

constexpr int burst_stages = 3;

/// How much louder the outermost sources' reflections are on their own side.
constexpr double least_lean_db = 3;
/// What the air takes at 8 kHz, at 20 °C and 50% humidity (ISO 9613-1), and a wall with it.
constexpr double air_treble_db_per_metre = 0.1;
constexpr double wall_treble_db = 1;
/// The most by which the later reflections are darker than the earlier ones.
constexpr double most_darkening_db = 4;

/// Two bursts of eight pulses, built like a velvet matrix of two lines: delay one, and mix them.
/// Where one has a dip in its spectrum the other has a peak, so together they hardly colour.
std::vector<PairTap> velvet_bursts(PairTap first, double diffusion, double rate, Random& random) {
    const double length = longest_burst_seconds * rate * std::lerp(0.25, 1.0, diffusion);
    std::vector<PairTap> pulses{first};
    for (int stage = 0; stage < burst_stages; ++stage) {
        const double delay = length * std::exp2(stage - burst_stages) * random.uniform(0.85, 1.1);
        // At no diffusion only the first pulse is left. The later ones are always weaker.
        const double weight = std::pow(diffusion, 0.3 + 0.15 * stage) * (0.95 - 0.1 * stage);
        const double scale = 1 / std::hypot(1.0, weight);
        const double delayed = random.sign() * weight * scale;
        std::vector<PairTap> next;
        for (const auto& [input, at, gains] : pulses) {
            next.push_back({input, at, {scale * gains[0], scale * gains[0]}});
            if (weight == 0) continue;
            next.push_back({input,
                            at + 1 + static_cast<std::size_t>(delay),
                            {delayed * gains[1], -delayed * gains[1]}});
        }
        pulses = std::move(next);
    }
    return pulses;
}

/// What each output hears of a sound from one direction, as a column.
Matrix pickup(Vector3 from, const ReverbFormat& format) {
    Matrix gains(format.outputs, 1, 1);
    if (format.layout == OutputLayout::ambisonic) {
        std::copy_n(ambisonic_gains(from).begin(), format.outputs, gains.values().begin());
    } else if (format.outputs > 1) {
        // Pairs of microphones, left and right, which face from the front round to the back. With
        // this pattern, two that face apart hear unrelated sounds in a diffuse field.
        const std::size_t pairs = (format.outputs + 1) / 2;
        for (std::size_t output = 0; output < format.outputs; ++output) {
            const std::size_t pair = output / 2;
            const double angle = (output % 2 == 0 ? std::numbers::pi : -std::numbers::pi) *
                                 (static_cast<double>(pair) + 0.5) / static_cast<double>(pairs);
            gains(output, 0) +=
                std::numbers::sqrt3 * (from.front * std::cos(angle) + from.left * std::sin(angle));
        }
    }
    return gains;
}

/// What each output hears of each of one source's reflections. `side` is 1 for the leftmost source
/// and −1 for the rightmost.
std::vector<Matrix> pickups(const std::vector<Reflection>& reflections, double side,
                            const ReverbFormat& format) {
    std::vector<Matrix> heard;
    std::array<double, 2> energies{};
    for (const Reflection& reflection : reflections) {
        Matrix& gains = heard.emplace_back(pickup(reflection.direction, format));
        // Each wall flips the sign. Otherwise all the reflections would add up in the bass.
        gains *= reflection.order % 2 == 0 ? reflection.gain : -reflection.gain;
        for (std::size_t output = 0; output < format.outputs; ++output) {
            energies[output % 2] += gains(output, 0) * gains(output, 0);
        }
    }
    if (format.layout == OutputLayout::ambisonic || format.outputs % 2 != 0) return heard;

    // The nearest wall does most to place a source, but in a small room its reflection is too
    // early to be played. The balance then makes up for it.
    const double lean_db = std::copysign(1.0, side) * 10 * std::log10(energies[0] / energies[1]);
    const double missing_db = std::abs(side) * std::max(0.0, least_lean_db - lean_db);
    const double left = std::pow(10, std::copysign(missing_db, side) / 40);
    for (Matrix& gains : heard) {
        for (std::size_t output = 0; output < format.outputs; ++output) {
            gains(output, 0) *= output % 2 == 0 ? left : 1 / left;
        }
    }
    return heard;
}

/// How many reflections, from the first on, have half of the energy.
std::size_t earlier_half(const std::vector<Reflection>& reflections) {
    double left = 0;
    for (const Reflection& reflection : reflections) left += reflection.gain * reflection.gain / 2;
    std::size_t count = 0;
    for (; left > 0; ++count) left -= reflections[count].gain * reflections[count].gain;
    return count;
}

double treble_loss_db(std::span<const Reflection> reflections) {
    double sum = 0;
    for (const Reflection& reflection : reflections) {
        sum += reflection.order * wall_treble_db +
               reflection.seconds * speed_of_sound * air_treble_db_per_metre;
    }
    return sum / static_cast<double>(std::max<std::size_t>(1, reflections.size()));
}

/// The same walls and air take the tail's bass and treble, so the reflections get its colour: a
/// band that rings half as long has half the energy. The later ones have lost more than that, and
/// the earlier ones less.
std::array<Filter, 2> losses_of(const Settings& settings,
                                const std::vector<Reflection>& reflections, double rate) {
    const std::span all(reflections);
    const std::size_t half = earlier_half(reflections);
    const double darkening_db =
        std::clamp(treble_loss_db(all.subspan(half)) - treble_loss_db(all.first(half)), 0.0,
                   most_darkening_db);
    const auto loss = [&](double further_db) {
        const double corner_hz = std::min(settings.crossover_high_hz, highest_corner * rate);
        return Filter{
            shelf(Side::low, settings.crossover_low_hz, 10 * std::log10(settings.decay_low), rate),
            shelf(Side::high, corner_hz, 10 * std::log10(settings.decay_high) - further_db, rate)};
    };
    return {loss(-darkening_db / 3), loss(2 * darkening_db / 3)};
}

/// The power that the tail gives for white noise, as a multiple of that for mid-band noise.
double broadband_share(Settings settings, double rate, std::span<const double> grid_hz) {
    settings.freeze = false;
    const DecayCurve curve(settings, rate);
    double broad = 0;
    for (const double hz : grid_hz) broad += curve.seconds_at(hz);
    return broad / static_cast<double>(grid_hz.size()) / curve.seconds_at(1000);
}

/// Scales the taps so that they pass as much as the tail. Its colour is only much like theirs, so
/// what is left over is shared between the mid band and the whole spectrum.
void level_with_tail(ReflectionFilter& filter, const Settings& settings,
                     const ReverbFormat& format) {
    constexpr int points = 24;
    const double rate = format.sample_rate;
    const bool is_ambisonic = format.layout == OutputLayout::ambisonic;
    std::array<double, 2> energies{};
    for (const std::vector<PairTap>& pair : filter.placing) {
        for (const auto& [input, delay, gains] : pair) {
            const double both = gains[0] * gains[0] + gains[1] * gains[1];
            energies[input % 2] +=
                is_ambisonic ? gains[0] * gains[0] : both / static_cast<double>(format.outputs);
        }
        if (is_ambisonic) break;
    }
    const auto power_at = [&](double hz) {
        const double angle = 2 * std::numbers::pi * hz / rate;
        return energies[0] * power_gain(filter.losses[0], angle) +
               energies[1] * power_gain(filter.losses[1], angle);
    };
    std::vector<double> grid_hz(points);
    double broad = 0;
    for (int point = 0; point < points; ++point) {
        grid_hz[point] = (point + 0.5) / points * rate / 2;
        broad += power_at(grid_hz[point]) / points;
    }
    const double power =
        std::sqrt(power_at(1000) * broad / broadband_share(settings, rate, grid_hz));
    scale_taps(filter.placing, std::sqrt(wet_power / power));
}

}  // namespace

ReflectionFilter modelled_reflections(const Settings& settings, const ReverbFormat& format) {
    const double rate = format.sample_rate;
    const auto frames_in = [&](double seconds) {
        return static_cast<std::size_t>(std::lround(seconds * rate));
    };
    const Box room = modelled_room(settings, format.inputs);
    const Matrix narrowed = narrowing_matrix(settings.width, format);
    Random random(static_cast<std::uint64_t>(settings.seed), burst_stream);

    ReflectionFilter filter{.spreading = {}, .placing = SparseFir((format.outputs + 1) / 2)};
    for (std::size_t input = 0; input < format.inputs; ++input) {
        filter.spreading.push_back(
            velvet_bursts({input, frames_in(settings.predelay_ms / 1000), {1, 1}},
                          settings.early_diffusion, rate, random));
        const std::vector<Reflection> reflections = reflections_of(room, room.sources[input]);
        if (input == 0) filter.losses = losses_of(settings, reflections, rate);
        const std::size_t half = earlier_half(reflections);
        const auto last = static_cast<double>(format.inputs - 1);
        const double side = last == 0 ? 0 : 1 - 2 * static_cast<double>(input) / last;
        const std::vector<Matrix> heard = pickups(reflections, side, format);
        for (std::size_t k = 0; k < reflections.size(); ++k) {
            const Reflection& reflection = reflections[k];
            const Matrix gains = narrowed * heard[k];
            for (std::size_t output = 0; output < format.outputs; output += 2) {
                filter.placing[output / 2].push_back(
                    {2 * input + (k < half ? 0 : 1),
                     frames_in(reflection.seconds) - shortest_main_delay(rate),
                     {gains(output, 0), output + 1 < format.outputs ? gains(output + 1, 0) : 0}});
            }
        }
    }
    level_with_tail(filter, settings, format);
    return filter;
}

}  // namespace ffdn
