// How far a reverb's tail is from decaying Gaussian noise. The measures are made for a T60 near
// 2 s, and take a response that starts at its first arrival. Not for the audio thread.
#pragma once

#include "core/analysis/response/response.hpp"

namespace ffdn {

/// The texture is measured from 0.3 s to here.
inline constexpr double texture_end_seconds = 1.5;
inline constexpr double envelope_end_seconds = 1;

/// From 200 to 4000 Hz, with the decay and the third-octave spectrum divided out.
struct Texture {
    /// The deviation of the fine spectrum. Noise has 5.57 dB; ringing modes have more.
    Figure colouration_db;
    /// The peak of the normalised autocorrelation from 5 to 200 ms, and its lag.
    Figure flutter;
    Figure flutter_lag_seconds;
};

/// Averaged over the channels. The lag is that of the channel that flutters most.
Texture tail_texture(const Response& response);

/// The largest distance of the 20 ms level from the late decay line, from 80 ms to 1 s.
Figure envelope_db(const Response& response);

/// The largest correlation of the first two channels after 100 ms, at lags within 1 ms.
Figure late_correlation(const Response& response);

}  // namespace ffdn
