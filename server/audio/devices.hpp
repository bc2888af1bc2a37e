// What is asked of the sound devices, and the choice among them. Plain data and pure functions, for
// any thread but the audio thread.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "server/settings/configuration.hpp"

namespace ffdn {

struct Api {
    /// As in the configuration and in /status/api.
    std::string_view key;
    std::string_view title;

    bool operator==(const Api&) const = default;
};

inline constexpr Api jack_api{"jack", "JACK"};
inline constexpr Api pulse_api{"pulse", "PulseAudio"};
inline constexpr Api alsa_api{"alsa", "ALSA"};
/// In the order in which `auto` tries them.
inline constexpr std::array all_apis{jack_api, pulse_api, alsa_api};

struct DeviceInfo {
    unsigned id = 0;
    std::string name{};
    std::size_t inputs = 0;
    std::size_t outputs = 0;
    bool is_default_input = false;
    bool is_default_output = false;
    int sample_rate = 0;
};

struct DeviceRequest {
    AudioConfiguration audio{};
    /// With no inputs, only the output is opened.
    std::size_t inputs = 2;
    std::size_t outputs = 2;
    bool one_input_will_do = false;
    /// After a loss the names are those of the devices that were lost, and no others will do.
    bool exact_names = false;

    bool operator==(const DeviceRequest&) const = default;
};

class DeviceError : public std::runtime_error {
public:
    /// From the least telling to the most.
    enum class Kind : std::uint8_t { no_device, no_such_name, unusable };

    DeviceError(Kind kind, const std::string& sentence)
        : std::runtime_error(sentence), kind_(kind) {}
    [[nodiscard]] Kind kind() const { return kind_; }

private:
    Kind kind_;
};

struct DeviceChoice {
    DeviceInfo input{};
    DeviceInfo output{};
    /// How many to open.
    std::size_t inputs = 0;
};

/// Throws DeviceError.
DeviceChoice choose_devices(const Api& api, std::span<const DeviceInfo> devices,
                            const DeviceRequest& request);

/// One line for each device, for --list-devices.
std::string describe_devices(const Api& api, std::span<const DeviceInfo> devices);

}  // namespace ffdn
