// From settings to early reflections, modelled or recorded. At `early` 0 they pass as much noise as
// the tail does at `late` 0. Not for the audio thread.
#pragma once

#include "core/design/design.hpp"
#include "core/network/reflection_filter.hpp"

namespace ffdn {

inline constexpr double longest_burst_seconds = 0.012;

/// Spreading makes two velvet bursts of each input, and placing has a tap for each reflection.
ReflectionFilter modelled_reflections(const Settings& settings, const ReverbFormat& format);

/// Spreading mixes the inputs to stereo, for `recorded_response`. Placing takes that to the
/// outputs.
ReflectionFilter around_recorded_response(const Settings& settings, const ReverbFormat& format);

/// What the recording's samples are multiplied by at `early` 0.
double recorded_gain(const RecordedReflections& recorded);

/// At this sample rate, and early by the one block that the engine makes it late.
StereoResponse recorded_response(const RecordedReflections& recorded, double sample_rate);

}  // namespace ffdn
