// The figures by which a reverb's sound is judged, for any impulse response. Not for the audio
// thread.
#pragma once

#include "core/analysis/response/echo_density.hpp"
#include "core/analysis/response/response.hpp"
#include "core/analysis/response/tail.hpp"

namespace ffdn {

/// All times but the first count from the first arrival.
struct SoundFigures {
    double first_arrival_seconds = 0;
    /// When the decay sinks into a noise floor, and that floor against the peak.
    Figure noise_seconds;
    Figure noise_db;
    /// Abel and Huang's, for the first second.
    DensityProfile echo_density;
    Figure mixing_seconds;
    /// The profile's mean from 0.5 s on.
    Figure late_density;
    Figure correlation;
    Figure envelope_db;
    Texture texture;
};

/// The sounding channels from the first arrival until the noise floor or the end.
Response usable_part(const Response& response);

/// Measures the usable part. Decay times are in decay.hpp.
SoundFigures sound_figures(const Response& response);

}  // namespace ffdn
