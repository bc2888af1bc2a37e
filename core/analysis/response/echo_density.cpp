#include "core/analysis/response/echo_density.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>

#include "core/analysis/numerics/fourier.hpp"
#include "core/analysis/response/bands.hpp"
#include "core/analysis/response/onset.hpp"

namespace ffdn {

DensityProfile abel_huang_profile(const Response& response, std::size_t hop, ProfileEnd end) {
    const std::size_t size = std::max<std::size_t>(response.frames_in(1024 / 48000.0), 4);
    const std::size_t padded_frames =
        response.frames() + (end == ProfileEnd::last_frame ? size - 1 : size / 2);
    DensityProfile profile{static_cast<double>(hop) / response.sample_rate, {}};
    if (padded_frames < size) return profile;
    profile.density.resize((padded_frames - size) / hop + 1);

    const std::vector<double> window = tukey_window(size, 1);
    const double window_sum = std::reduce(window.begin(), window.end());
    const double gaussian_share = std::erfc(1 / std::numbers::sqrt2);
    const double scale =
        1 / (window_sum * gaussian_share * static_cast<double>(response.channels.size()));

    std::vector<double> squares(padded_frames);
    for (const auto channel : response.channels) {
        std::ranges::transform(channel, &squares[size / 2], [](double x) { return x * x; });
        for (std::size_t index = 0; index < profile.density.size(); ++index) {
            const double* frame = &squares[index * hop];
            const double variance =
                std::transform_reduce(window.begin(), window.end(), frame, 0.0) / window_sum;
            const auto outlier_weight = [variance](double weight, double square) {
                return weight * static_cast<double>(std::signbit(variance - square));
            };
            profile.density[index] +=
                scale * std::transform_reduce(window.begin(), window.end(), frame, 0.0, std::plus{},
                                              outlier_weight);
        }
    }
    return profile;
}

Figure mixing_time(const DensityProfile& profile) {
    if (profile.density.empty()) return Figure::missing("the response is too short");
    Figure time = Figure::missing("the echo density does not reach that of noise and stay there");
    for (std::size_t index = profile.density.size(); index-- > 0;) {
        if (profile.density[index] < 0.8) break;
        if (profile.density[index] >= 0.9) time = {profile.seconds_at(index)};
    }
    return time;
}

Response audible_part(const Response& response) {
    constexpr double inaudible_share = 1e-8;  // 80 dB down
    const Energy energy = energy_of(response);
    double left_out = inaudible_share * std::reduce(energy.begin(), energy.end());
    std::size_t frames = energy.size();
    while (frames > 0 && (left_out -= energy[frames - 1]) > 0) --frames;
    return response.part(0, frames);
}

Figure mixing_time(const Response& response) {
    return mixing_time(
        abel_huang_profile(audible_part(sounding_part(response)).part(0, response.frames_in(1))));
}

}  // namespace ffdn
