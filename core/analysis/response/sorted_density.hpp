// The sorted echo density of Tukuljac et al. 2019, which Schlecht and Habets use in section V-B,
// and the mixing time fitted to it. Not for the audio thread.
#pragma once

#include <cstddef>
#include <numbers>
#include <optional>

#include "core/analysis/response/echo_density.hpp"
#include "core/analysis/response/response.hpp"

namespace ffdn {

/// Where the centre of mass of sorted Gaussian energy lies, as a fraction of the window.
inline constexpr double gaussian_sorted_centre = 0.5 - std::numbers::inv_pi;

/// In a centred window of 200 ms, at every `hop` frames and averaged over the channels.
DensityProfile sorted_density_profile(const Response& response, std::size_t hop);

/// The step of a profile that is to be fitted. A finer one moves the result by about 1%.
inline constexpr double fit_step_seconds = 0.005;

/// A power law that levels off at the mixing time.
struct DensityFit {
    double mixing_seconds;
    double exponent;
    /// The least density of the first 200 ms, and how far above it the plateau lies.
    double floor;
    double rise;

    [[nodiscard]] double density_at(double seconds) const;
};

/// The least-squares fit in the logarithm. Nothing for a profile shorter than 0.3 s.
std::optional<DensityFit> fit_density(const DensityProfile& profile);

/// The fit's mixing time, if the profile really rises and then levels off near 1.
Figure fitted_mixing_time(const DensityProfile& profile);

}  // namespace ffdn
