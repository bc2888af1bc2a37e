#include "core/analysis/response/response_warnings.hpp"

#include <cmath>

#include "core/analysis/response/onset.hpp"
#include "core/analysis/response/recording_faults.hpp"

namespace ffdn {
namespace {

/// ISO 3382-2's curvature, as a fraction: 0 for a straight decay, and NaN if a time is missing.
double curvature(const DecayFigures& decay) { return decay.t30.value / decay.t20.value - 1; }

/// The standard doubts a curvature of 10%. Twice that is rarely chance, even in a low octave.
std::string bent_bands(const ResponseAnalysis& analysis) {
    std::string names;
    const auto add_if_bent = [&names](const DecayFigures& decay, const std::string& name) {
        if (std::abs(curvature(decay)) > 0.2) names += (names.empty() ? "" : ", ") + name;
    };
    for (const OctaveFigures& octave : analysis.octaves) {
        add_if_bent(octave.decay, std::to_string(std::lround(octave.centre_hz)) + " Hz");
    }
    add_if_bent(analysis.broadband, "the whole band");
    return names;
}

}  // namespace

std::vector<std::string> warnings_for(const Response& response, const ResponseAnalysis& analysis) {
    std::vector<std::string> warnings;
    const Response sounding = without_silence(response);
    const Onset onset = find_onset(sounding);
    if (onset.click) {
        const double seconds = static_cast<double>(*onset.click) / response.sample_rate;
        warnings.push_back("a short sound at " + std::to_string(std::lround(1000 * seconds)) +
                           " ms was taken for a click before the response, and left out");
    }
    if (starts_with_gap(sounding.part(onset.frame))) {
        warnings.emplace_back(
            "a gap follows the first sound, which was taken for the direct sound; if it is a "
            "click, cut it off");
    }
    if (is_clipped(sounding)) {
        warnings.emplace_back("the response is clipped, which lengthens EDT and lowers clarity");
    }
    if (const std::string bands = bent_bands(analysis); !bands.empty()) {
        warnings.push_back(
            "a second slope, an echo or changing noise bends the decay: T30 is over "
            "20% from T20 at " +
            bands);
    }
    // A room's slowest bands outlast the rest, so that its whole decay can only flatten.
    if (curvature(analysis.broadband) < -0.05) {
        warnings.emplace_back(
            "the decay steepens, as under a fade or a gate, so T30 may be shorter than the room's");
    }
    return warnings;
}

}  // namespace ffdn
