#include "core/analysis/fit/verdict.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <string_view>

#include "core/parameters/text.hpp"

namespace ffdn {
namespace {

struct JudgedFigure {
    const char* key;
    const char* name;
    std::string_view unit;
    Figure RoomFigures::* in_octave;
    Figure FitErrors::* mean_error;
    double just_noticeable;
};

/// The just noticeable differences of ISO 3382-1, table A.1. T30 takes that of EDT, as is usual.
constexpr auto judged_figures = std::to_array<JudgedFigure>({
    {"t30_percent", "T30", "%", &RoomFigures::t30, &FitErrors::t30_percent, 5},
    {"edt_percent", "EDT", "%", &RoomFigures::edt, &FitErrors::edt_percent, 5},
    {"c80_db", "C80", " dB", &RoomFigures::c80_db, &FitErrors::c80_db, 1},
    {"level_db", "level", " dB", &RoomFigures::level_db, &FitErrors::level_db, 1},
    {"coherence", "coherence", "", &RoomFigures::coherence, &FitErrors::coherence, 0.075},
});

/// The standard's differences are for means over several octaves. One octave scatters more, but
/// with this many it must not hide in the mean.
constexpr double most_differences_in_an_octave = 4;
/// No difference is published for the echo density. Well fitted rooms stay under 0.13.
constexpr double most_density_error = 0.2;

std::string error_text(double error) {
    return format_number(error < 100 ? rounded(error, 2) : std::round(error));
}

/// Such as "EDT by 12% on average", or nothing if the figure is near enough.
std::string audible_error(const JudgedFigure& figure, std::span<const OctaveMatch> octaves,
                          const FitErrors& errors) {
    const std::string name = figure.name;
    double worst = 0;
    std::string worst_place;
    for (const OctaveMatch& octave : octaves) {
        const Figure& room = octave.room.*figure.in_octave;
        const Figure& result = octave.result.*figure.in_octave;
        if (!room.measured()) continue;
        const std::string place = " at " + std::to_string(std::lround(octave.centre_hz)) + " Hz";
        if (!result.measured()) return name + place + ", which the room has and the fit lacks";
        const double error =
            std::abs(result.value - room.value) * (figure.unit == "%" ? 100 / room.value : 1);
        if (error <= worst) continue;
        worst = error;
        worst_place = place;
    }
    const auto by = [&](double error) {
        return name + " by " + error_text(error) + std::string(figure.unit);
    };
    const double average = (errors.*figure.mean_error).value;
    if (average > figure.just_noticeable) return by(average) + " on average";
    if (worst > most_differences_in_an_octave * figure.just_noticeable) {
        return by(worst) + worst_place;
    }
    return {};
}

}  // namespace

FitVerdict verdict_on(std::span<const OctaveMatch> octaves, const FitErrors& errors) {
    FitVerdict verdict;
    const auto add = [&](const char* key, const std::string& error) {
        verdict.text += (verdict.off.empty() ? "Not a match. Audibly off: " : "; ") + error;
        verdict.off.emplace_back(key);
    };
    for (const JudgedFigure& figure : judged_figures) {
        const std::string error = audible_error(figure, octaves, errors);
        if (!error.empty()) add(figure.key, error);
    }
    if (errors.density_rms.value > most_density_error) {
        add("density_rms", "echo density by " + error_text(errors.density_rms.value));
    }
    if (verdict.off.empty()) verdict.text = "A match: no figure is audibly off";
    verdict.text += '.';

    const auto compared = std::ranges::count_if(
        octaves, [](const OctaveMatch& octave) { return octave.room.t30.measured(); });
    if (compared < std::ssize(octaves)) {
        verdict.text += " Only " + std::to_string(compared) + " of the " +
                        std::to_string(octaves.size()) + " octaves show a decay to compare.";
    }
    return verdict;
}

}  // namespace ffdn
