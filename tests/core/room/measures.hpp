// What the tests of reflections, tone and ambisonics measure.
#pragma once

#include <cmath>
#include <numeric>

#include "tests/core/sound/in_band.hpp"
#include "tests/support/rig.hpp"

namespace ffdn::test {

inline double inner(const std::vector<float>& a, const std::vector<float>& b) {
    double sum = 0;
    for (std::size_t n = 0; n < a.size(); ++n) sum += static_cast<double>(a[n]) * b[n];
    return sum;
}

inline double energy_db(const std::vector<float>& channel) {
    return 10 * std::log10(inner(channel, channel));
}

inline double correlation(const std::vector<float>& a, const std::vector<float>& b) {
    return inner(a, b) / std::sqrt(inner(a, a) * inner(b, b));
}

inline Audio in_octave(const Audio& audio, std::size_t band, double sample_rate = 48000) {
    const auto centre = static_cast<double>(band);
    return in_band(audio, band_hz(centre - 0.5),
                   std::min(band_hz(centre + 0.5), 0.49 * sample_rate), sample_rate);
}

/// The response to an impulse on one input.
inline Audio struck_on(std::size_t input, const Settings& settings, double seconds,
                       const ReverbFormat& format = {}) {
    const Signal strike = [input](std::uint64_t frame, std::size_t channel) {
        return frame == 0 && channel == input ? 1.0F : 0.0F;
    };
    Layout layout = layout_for(format);
    layout.limit = false;
    return Rig(settings, strike, layout).play(seconds);
}

}  // namespace ffdn::test
