// What is asked of the sound devices, and the choice among them. Plain data and pure functions, for
// any thread but the audio thread.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "server/settings/configuration.hpp"

namespace ffdn {

class JackMidiLink;

struct Api {
    /// As in the configuration and in /status/api.
    std::string_view key;
    std::string_view title;

    bool operator==(const Api&) const = default;
};

inline constexpr Api jack_api{"jack", "JACK"};
/// PipeWire through its JACK library. To the configuration, that is JACK.
inline constexpr Api pipewire_api{"jack", "PipeWire"};
inline constexpr Api pulse_api{"pulse", "PulseAudio"};
inline constexpr Api alsa_api{"alsa", "ALSA"};
inline constexpr Api clock_api{"clock", "the built-in clock"};

struct DeviceInfo {
    std::string name{};
    /// Further names that choose it, such as those of earlier releases. They are not listed.
    std::vector<std::string> aliases{};
    /// For people who read the list, where the name says little.
    std::string description{};
    std::size_t inputs = 0;
    std::size_t outputs = 0;
    bool is_default_input = false;
    bool is_default_output = false;
    int sample_rate = 0;
    /// Another program has it open, so its channels and its rate are unknown.
    bool input_is_busy = false;
    bool output_is_busy = false;
};

struct DeviceRequest {
    AudioConfiguration audio{};
    /// With no inputs, only the output is opened.
    std::size_t inputs = 2;
    std::size_t outputs = 2;
    bool one_input_will_do = false;
    /// After a loss the names are those of the devices that were lost, and no others will do.
    bool exact_names = false;
    /// A JACK client gets the MIDI ports that this asks for. It may be null.
    JackMidiLink* midi = nullptr;

    /// False for `input: none`, and while a file stands in for the input.
    [[nodiscard]] bool wants_input_device() const;

    bool operator==(const DeviceRequest&) const = default;
};

/// Whether the configuration leaves the choice of this device to the system.
bool is_default_name(std::string_view name);

class DeviceError : public std::runtime_error {
public:
    enum class Kind : std::uint8_t {
        /// There is no such server, or it has no device.
        no_device,
        no_such_name,
        /// The device is there, but is busy or doesn't suit the reverbs.
        unusable,
        /// This driver could not open the device, but the other might.
        driver_failed,
    };

    DeviceError(Kind kind, const std::string& sentence)
        : std::runtime_error(sentence), kind_(kind) {}
    [[nodiscard]] Kind kind() const { return kind_; }

private:
    Kind kind_;
};

struct DeviceChoice {
    /// Nothing if none is wanted, or if the default is wanted and the machine has none.
    std::optional<DeviceInfo> input{};
    DeviceInfo output{};
    /// How many channels of the input to open.
    std::size_t inputs = 0;
};

/// Finds the devices by name, and checks that they have the channels. Throws DeviceError.
DeviceChoice choose_devices(const Api& api, std::span<const DeviceInfo> devices,
                            const DeviceRequest& request);

/// One line for each device, for --list-devices.
std::string describe_devices(const Api& api, std::span<const DeviceInfo> devices);

}  // namespace ffdn
