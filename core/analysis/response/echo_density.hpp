// The echo density profile of Abel and Huang 2006, and its mixing time. Not for the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/analysis/response/response.hpp"

namespace ffdn {

/// Echo density against time, from the start of the response. Gaussian noise has 1.
struct DensityProfile {
    double step_seconds = 0;
    std::vector<double> density;

    [[nodiscard]] double seconds_at(std::size_t index) const {
        return step_seconds * static_cast<double>(index);
    }
};

/// Past the last whole window the profile sags, as if silence followed.
enum class ProfileEnd : std::uint8_t { last_whole_window, last_frame };

/// The share of samples beyond the local deviation, under a centred Hann window of 21 ms, at every
/// `hop` frames and averaged over the channels.
DensityProfile abel_huang_profile(const Response& response, std::size_t hop = 48,
                                  ProfileEnd end = ProfileEnd::last_whole_window);

/// Seconds until the profile reaches 0.9, never to fall under 0.8 again.
Figure mixing_time(const DensityProfile& profile);

/// The same for the first second after the first arrival.
Figure mixing_time(const Response& response);

/// Without the end that is too faint to hear. Only the slowest band is left there, and a narrow
/// band never measures as dense, however well it has mixed.
Response audible_part(const Response& response);

}  // namespace ffdn
