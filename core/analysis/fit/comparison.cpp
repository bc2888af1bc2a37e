#include "core/analysis/fit/comparison.hpp"

#include <algorithm>
#include <cmath>

#include "core/analysis/numerics/statistics.hpp"
#include "core/analysis/response/decay.hpp"

namespace ffdn {
namespace {

constexpr std::size_t most_curve_points = 1000;

RoomFigures figures_to_report(const OctaveMeasures& measures, const OctaveTarget& target) {
    const EnvelopeFigures& figures = measures.figures;
    const Figure c80_db = figures.c80_db.value < lowest_clarity_db
                              ? Figure::missing("no sound comes within 80 ms")
                              : figures.c80_db;
    return {figures.decay_seconds[target.depth.value_or(0)], figures.edt, c80_db, figures.level_db,
            measures.coherence};
}

/// Each side's levels become relative to its own mean, over the octaves that both have.
void centre_levels(std::vector<OctaveMatch>& octaves) {
    for (const auto side : {&OctaveMatch::room, &OctaveMatch::result}) {
        std::vector<double> levels;
        for (const OctaveMatch& octave : octaves) {
            if (octave.room.level_db.measured() && octave.result.level_db.measured()) {
                levels.push_back((octave.*side).level_db.value);
            }
        }
        const double centre = levels.empty() ? 0 : mean(levels);
        for (OctaveMatch& octave : octaves) (octave.*side).level_db.value -= centre;
    }
}

Figure mean_error(const std::vector<OctaveMatch>& octaves, Figure RoomFigures::* figure,
                  bool in_percent) {
    std::vector<double> errors;
    for (const OctaveMatch& octave : octaves) {
        const Figure& room = octave.room.*figure;
        const Figure& result = octave.result.*figure;
        if (!room.measured()) continue;
        if (!result.measured()) return result;
        errors.push_back(std::abs(result.value - room.value) * (in_percent ? 100 / room.value : 1));
    }
    return errors.empty() ? octaves.front().room.*figure : Figure{mean(errors)};
}

/// Every octave that the room shows counts the same, as for pink noise.
RoomCurves curves_of(const Measures& measures, const DensityProfile& density,
                     const Target& target) {
    Energy energy;
    for (std::size_t band = first_judged_band; band <= last_judged_band; ++band) {
        if (target.octaves[band].depth) add_energy(energy, measures[band].envelope.energy);
    }
    const double rate = measures[0].envelope.steps_per_second;
    const SchroederIntegral integral(energy, rate);
    const std::size_t hop = integral.frames() / most_curve_points + 1;
    return {static_cast<double>(hop) / rate, decay_curve_db(integral, hop), density};
}

}  // namespace

RoomFit compare_with_room(const Target& target, const FittedSound& sound) {
    RoomFit fit;
    fit.settings = sound.settings;
    for (std::size_t band = first_judged_band; band <= last_judged_band; ++band) {
        fit.octaves.push_back({band_hz(static_cast<double>(band)),
                               figures_to_report(target.measures[band], target.octaves[band]),
                               figures_to_report(sound.measures[band], target.octaves[band])});
    }
    centre_levels(fit.octaves);
    fit.errors = {mean_error(fit.octaves, &RoomFigures::t30, true),
                  mean_error(fit.octaves, &RoomFigures::edt, true),
                  mean_error(fit.octaves, &RoomFigures::c80_db, false),
                  mean_error(fit.octaves, &RoomFigures::level_db, false),
                  mean_error(fit.octaves, &RoomFigures::coherence, false),
                  density_difference(sound.density, target.density)};
    fit.room = curves_of(target.measures, target.density, target);
    fit.result = curves_of(sound.measures, sound.density, target);
    return fit;
}

}  // namespace ffdn
