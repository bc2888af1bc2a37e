// A band-pass for whole recordings.
#pragma once

#include "core/analysis/bands.hpp"
#include "core/engine/offline.hpp"
#include "core/engine/rows.hpp"

namespace ffdn::test {

inline Audio in_band(const Audio& audio, double low_hz, double high_hz,
                     double sample_rate = 48000) {
    Audio result;
    for (const auto& channel : audio) {
        result.push_back(to_floats(band_passed(channel, low_hz, high_hz, sample_rate)));
    }
    return result;
}

}  // namespace ffdn::test
