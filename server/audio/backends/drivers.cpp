#include "server/audio/backends/drivers.hpp"

#include <utility>

#include "server/common/log.hpp"

namespace ffdn {

std::unique_ptr<Stream> DriverChoice::open(const AudioConfiguration& audio, const Opener& native,
                                           const Opener& rtaudio) {
    constexpr auto driver_failed = DeviceError::Kind::driver_failed;
    const bool native_first = (audio.driver == "auto" ? usual : audio.driver) == native_driver;
    std::string reason;
    try {
        return native_first ? native() : rtaudio();
    } catch (const DeviceError& error) {
        if (error.kind() != driver_failed || audio.driver == native_driver) throw;
        reason = error.what();
    }
    try {
        std::unique_ptr<Stream> stream = native_first ? rtaudio() : native();
        if (std::exchange(reason_told, reason) != reason) {
            log::info(reason, ", so ", native_first ? "RtAudio" : "the native driver", " plays");
        }
        return stream;
    } catch (const DeviceError& error) {
        throw DeviceError(error.kind(), reason + ". " + error.what());
    }
}

}  // namespace ffdn
