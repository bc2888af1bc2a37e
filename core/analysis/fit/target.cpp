#include "core/analysis/fit/target.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/analysis/fit/fit.hpp"
#include "core/analysis/fit/lingering.hpp"
#include "core/analysis/numerics/statistics.hpp"
#include "core/analysis/response/bands.hpp"

namespace ffdn {
namespace {

constexpr std::size_t fewest_decaying_octaves = 3;
/// The least that `decay` takes.
constexpr double shortest_decay_seconds = 0.1;

/// Values by band, for those that have one.
using KnownBands = std::map<std::size_t, double>;

/// On the line between the nearest known bands, or the nearest one's beyond them.
double from_neighbours(const KnownBands& known, std::size_t band) {
    const auto above = known.lower_bound(band);
    if (above == known.begin()) return above->second;
    const auto below = std::prev(above);
    if (above == known.end()) return below->second;
    return std::lerp(below->second, above->second,
                     static_cast<double>(band - below->first) /
                         static_cast<double>(above->first - below->first));
}

std::string octave_name(std::size_t band) {
    return "the " + std::to_string(std::lround(band_hz(static_cast<double>(band)))) + " Hz octave";
}

/// All that a filter shows above half the recording's rate has leaked from below.
void forget_octaves_above(double highest_hz, Measures& measures) {
    const Figure missing = Figure::missing("it is too high for the recording's sample rate");
    for (std::size_t band = 0; band < band_count; ++band) {
        if (band_hz(static_cast<double>(band) - 0.25) < highest_hz) continue;
        measures[band].figures = {{missing, missing, missing}, missing, missing, missing};
        measures[band].coherence = missing;
    }
}

std::optional<std::size_t> deepest_decay(const EnvelopeFigures& figures) {
    const auto found = std::ranges::find_if(figures.decay_seconds, &Figure::measured);
    if (found == figures.decay_seconds.end()) return std::nullopt;
    return found - figures.decay_seconds.begin();
}

/// Gives the cause that most of the octaves give.
[[noreturn]] void refuse_for_lack_of_decay(const Measures& measures) {
    std::map<std::string_view, int> causes;
    for (std::size_t band = first_judged_band; band <= last_judged_band; ++band) {
        const Figure& decay = measures[band].figures.decay_seconds.back();
        if (!decay.measured()) ++causes[decay.why_missing];
    }
    const auto commonest =
        std::ranges::max_element(causes, {}, [](const auto& cause) { return cause.second; });
    throw NotARoom("it shows no room's decay: " + std::string(commonest->first));
}

void choose_decays(Target& target) {
    KnownBands known;
    KnownBands well_known;
    for (std::size_t band = 0; band < band_count; ++band) {
        const EnvelopeFigures& figures = target.measures[band].figures;
        OctaveTarget& octave = target.octaves[band];
        octave.depth = deepest_decay(figures);
        if (!octave.depth) continue;
        octave.decay_seconds = figures.decay_seconds[*octave.depth].value;
        if (!is_judged(band)) continue;
        known[band] = octave.decay_seconds;
        if (*octave.depth + 1 < decay_depths_db.size()) well_known[band] = octave.decay_seconds;
    }
    if (known.size() < fewest_decaying_octaves) refuse_for_lack_of_decay(target.measures);
    // A T10 is as much chance as decay, so it counts only half against its neighbours.
    for (auto& [band, seconds] : known) {
        if (!well_known.empty()) seconds = std::sqrt(seconds * from_neighbours(well_known, band));
        target.octaves[band].decay_seconds = seconds;
    }

    for (std::size_t band = 0; band < band_count; ++band) {
        OctaveTarget& octave = target.octaves[band];
        const double nearby = from_neighbours(known, band);
        // Few sources reach the outer octaves, so rumble or hiss may pass for a long decay there.
        const double longest = band < first_judged_band ? 1.5 * nearby : nearby;
        octave.decay_seconds =
            octave.depth ? std::clamp(octave.decay_seconds, nearby / 2, longest) : nearby;
    }
    if (target.mid_decay_seconds() < shortest_decay_seconds / 2) {
        throw NotARoom(
            "it dies away within 50 ms, as a dry click or a loudspeaker's response does");
    }
}

void choose_levels(Target& target) {
    KnownBands known;
    for (std::size_t band = 0; band < band_count; ++band) {
        const Figure& level = target.measures[band].figures.level_db;
        if (level.measured()) known[band] = level.value;
    }
    std::vector<double> judged_powers;
    for (std::size_t band = 0; band < band_count; ++band) {
        OctaveTarget& octave = target.octaves[band];
        octave.level_db = from_neighbours(known, band);
        if (!known.contains(band)) {
            // Noise hides no more than its own energy, over the time in which most of a decay
            // comes.
            const Envelope& envelope = target.measures[band].envelope;
            const auto steps = std::min(
                static_cast<std::size_t>(octave.decay_seconds / 6 * envelope.steps_per_second),
                envelope.energy.size());
            const std::span hidden(envelope.energy.data(), steps);
            octave.level_db =
                std::min(octave.level_db, power_to_db(std::reduce(hidden.begin(), hidden.end())));
        }
        if (is_judged(band)) judged_powers.push_back(db_to_power(octave.level_db));
    }
    target.gain_db = power_to_db(wet_power / mean(judged_powers));
}

/// No room leaves 50 ms between its direct sound and the rest, but an edited response may.
double predelay_ms_of(const Response& heard) {
    const Energy energy = energy_of(heard);
    double unheard = std::reduce(energy.begin(), energy.end()) / 1000;
    std::size_t frame = 0;
    while (frame < energy.size() && (unheard -= energy[frame]) > 0) ++frame;
    const double gap_ms = 1000 * static_cast<double>(frame) / room_rate;
    return gap_ms < 50 ? 0 : std::min(std::floor(gap_ms) - 5, longest_predelay_ms);
}

void note_doubts(Target& target) {
    if (target.measures[kilohertz_band].coherence.value < -0.5) {
        target.notes.emplace_back("left and right are in opposite phase, which the tail can't be");
    }
    for (std::size_t band = first_judged_band; band <= last_judged_band; ++band) {
        const auto& decays = target.measures[band].figures.decay_seconds;
        const std::optional<std::size_t> depth = target.octaves[band].depth;
        if (!depth) {
            target.notes.push_back(octave_name(band) + " is filled from its neighbours, since " +
                                   std::string(decays.back().why_missing));
        } else if (*depth > 0) {
            target.notes.push_back("in " + octave_name(band) + " T" +
                                   std::to_string(std::lround(-5 - decay_depths_db[*depth])) +
                                   " stands in for T30, since " +
                                   std::string(decays.front().why_missing));
        }
    }
}

}  // namespace

double Target::mid_decay_seconds() const {
    return (octaves[kilohertz_band - 1].decay_seconds + octaves[kilohertz_band].decay_seconds) / 2;
}

std::vector<double> Target::judged_decays() const {
    std::vector<double> decays;
    for (std::size_t band = first_judged_band; band <= last_judged_band; ++band) {
        decays.push_back(octaves[band].decay_seconds);
    }
    return decays;
}

Target target_of(const Room& room, const std::stop_token& stop) {
    Target target;
    target.heard = without_direct_sound(room.heard, room_rate);
    const Response heard(target.heard, room_rate);
    target.measures = measure_octaves(heard, stop);
    measure_lingering_octaves(target.measures);
    forget_octaves_above(room.highest_hz, target.measures);
    choose_decays(target);
    choose_levels(target);
    note_doubts(target);
    target.predelay_ms = predelay_ms_of(heard);

    std::vector<double> ends;
    for (std::size_t band = first_judged_band; band <= last_judged_band; ++band) {
        if (target.octaves[band].depth) ends.push_back(target.measures[band].figures.end_seconds);
    }
    target.end_seconds = quantile(ends, 0.5);
    target.density = early_density(heard, std::min(density_seconds, target.end_seconds));
    return target;
}

}  // namespace ffdn
