// A response's energy, broadband and by octave. Not for the audio thread.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/analysis/response/response.hpp"

namespace ffdn {

inline constexpr std::array<double, 7> octave_centres_hz{125, 250, 500, 1000, 2000, 4000, 8000};

/// The squared samples, summed over the channels.
using Energy = std::vector<double>;

/// Silence is given a level far below any float's, so that sums of levels stay finite.
double power_to_db(double power);
double db_to_power(double decibels);

/// An eighth-order Butterworth band-pass. The band must end below half the rate.
std::vector<double> band_passed(std::span<const float> samples, double low_hz, double high_hz,
                                double sample_rate);

Energy energy_of(const Response& response);

/// Empty if the octave reaches half the rate.
Energy octave_energy(const Response& response, double centre_hz);

/// How late the octave's filter makes the energy of an impulse, on average.
double octave_delay_seconds(double centre_hz, double sample_rate);

/// Pools responses, so that one decay can be fitted to several. `total` grows as needed.
void add_energy(Energy& total, std::span<const double> more);

/// The octave's gain in dB, averaged over the channels. A unit impulse reads 0 in every octave.
Figure octave_level_db(const Response& response, double centre_hz);

}  // namespace ffdn
