// A band-pass for whole recordings.
#pragma once

#include "core/analysis/response/bands.hpp"
#include "core/api/offline.hpp"
#include "core/dsp/rows.hpp"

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
