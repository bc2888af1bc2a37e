// Which ALSA PCMs a request leads to, for either driver. It reaches ALSA only through the survey.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "server/audio/backends/alsa/names.hpp"

namespace ffdn {

struct AlsaRoute {
    std::optional<FoundPcm> input{};
    FoundPcm output{};
    std::size_t inputs = 0;
    std::size_t outputs = 0;
    // Wishes, which the device may not grant.
    int sample_rate = 0;
    std::size_t block = 0;
};

class AlsaRouter {
public:
    /// After a loss, it gives the cards that it gave before, or none. Throws DeviceError.
    AlsaRoute route(const AlsaSurvey& alsa, const DeviceRequest& request);

private:
    std::optional<FoundPcm> input_;
    std::optional<FoundPcm> output_;
};

/// `default` and every card's PCMs, the busy ones too, and the cards that are closed to this user.
std::vector<DeviceInfo> alsa_devices(const AlsaSurvey& alsa);

}  // namespace ffdn
