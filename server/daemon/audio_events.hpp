// Watches the status for xruns, howls and sustained limiting, and tells the log of events. For the
// control thread.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>

#include "server/control/controller.hpp"

namespace ffdn {

class AudioEvents {
public:
    /// Call it several times a second.
    void look(const Controller& controller);

private:
    /// A stretch in which a reverb's limiter never rests for a second. It is timed by the audio's
    /// clock, since a meter stands still while the device does.
    struct Limiting {
        std::uint64_t first_frame = 0;
        double seconds_to_report = 0;
    };

    void look_for_xruns(const DeviceStatus& device);
    void look_for_howls(const Controller& controller);
    void look_for_limiting(const Controller& controller);

    std::uint64_t xruns_ = 0;
    /// By the reverb's place in the engine, which counts them.
    std::array<std::uint32_t, most_reverbs> howls_{};
    /// By the reverb's name, which outlasts a reload.
    std::map<std::string, Limiting> limiting_;
};

}  // namespace ffdn
