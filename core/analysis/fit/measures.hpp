// What the fit measures, in the same way of a room and of its own result. Both start at the time of
// the direct sound, whose 2.5 ms are left out. Not for the audio thread.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <stop_token>
#include <vector>

#include "core/analysis/response/echo_density.hpp"
#include "core/analysis/response/schroeder.hpp"
#include "core/api/offline.hpp"

namespace ffdn {

/// The octaves of Bands from 125 Hz to 8 kHz, by which rooms are judged.
inline constexpr std::size_t first_judged_band = 2;
inline constexpr std::size_t last_judged_band = 8;
inline constexpr std::size_t kilohertz_band = 5;

inline bool is_judged(std::size_t band) {
    return band >= first_judged_band && band <= last_judged_band;
}

/// C80 and the coherence count the sound as late from here on.
inline constexpr double late_sound_seconds = 0.08;

/// An octave's energy in steps of about half a millisecond. That of a unit impulse sums to 1.
struct Envelope {
    double steps_per_second = 0;
    std::vector<double> energy;

    [[nodiscard]] double seconds_at(std::size_t step) const {
        return (static_cast<double>(step) + 0.5) / steps_per_second;
    }
};

/// Where the lines for the decay times end: T30, T20 and, for a short or noisy recording, T10.
inline constexpr std::array<double, 3> decay_depths_db{-35, -25, -15};

struct EnvelopeFigures {
    std::array<Figure, decay_depths_db.size()> decay_seconds;
    Figure edt;
    Figure c80_db;
    Figure level_db;
    /// When the decay is lost, in noise or at the end.
    double end_seconds = 0;
};

struct OctaveMeasures {
    Envelope envelope;
    EnvelopeFigures figures;
    Figure coherence;
};

using Measures = std::array<OctaveMeasures, band_count>;

/// Silences the direct sound's time.
Audio without_direct_sound(Audio response, double sample_rate);

/// Takes one or two channels that have lost their direct sound.
Measures measure_octaves(const Response& response, const std::stop_token& stop);

EnvelopeFigures figures_of(const Envelope& envelope, double most_noise_power = any_noise_power);

/// For every millisecond, up to `seconds` or the response's end.
DensityProfile early_density(const Response& response, double seconds = 1);

/// The root mean square of the difference, as far as both profiles go, once that has been averaged
/// over `smoothing` points.
Figure density_difference(const DensityProfile& first, const DensityProfile& second,
                          std::size_t smoothing = 1);

}  // namespace ffdn
