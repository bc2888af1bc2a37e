// The plug-in's ports, for the code and for its description alike. Only `as_typed` and those of
// `Variant` are functions for the audio thread.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/parameters/table.hpp"

namespace ffdn::plugin {

inline constexpr std::uint32_t audio_outputs = 2;

/// The ports come in this order: audio inputs, audio outputs, and the rest as listed here.
struct Variant {
    const char* uri;
    std::string_view name;
    std::uint32_t inputs;

    [[nodiscard]] constexpr std::uint32_t messages_in() const { return inputs + audio_outputs; }
    [[nodiscard]] constexpr std::uint32_t messages_out() const { return messages_in() + 1; }
    [[nodiscard]] constexpr std::uint32_t enabled() const { return messages_out() + 1; }
    [[nodiscard]] constexpr std::uint32_t first_control() const { return enabled() + 1; }
    /// It stands among the controls, after the 70 that the plug-in first had.
    [[nodiscard]] constexpr std::uint32_t free_wheeling() const { return first_control() + 70; }
    /// The port of one of `controls()`.
    [[nodiscard]] constexpr std::uint32_t control_port(std::size_t control) const {
        const std::uint32_t port = first_control() + static_cast<std::uint32_t>(control);
        return port < free_wheeling() ? port : port + 1;
    }
};

inline constexpr std::array variants{
    Variant{"urn:ffdn:stereo", "FFDN Reverb", 2},
    Variant{"urn:ffdn:mono-to-stereo", "FFDN Reverb (mono to stereo)", 1},
};

/// What a host sets to have a preset file loaded.
inline constexpr const char* preset_file_uri = "urn:ffdn:preset_file";

/// 2.4 for the float nearest to 2.4, so that a control means just what the same text does.
double as_typed(float value) noexcept;

/// A control port: a parameter, or one of its bands.
struct Control {
    std::string symbol;
    const Parameter* parameter;
    std::size_t band = 0;

    [[nodiscard]] double value_in(const Settings& settings) const;

    /// Takes the nearest value that the parameter has. What the plug-in can't play, such as NaN or
    /// recorded reflections where there are none, leaves the settings as they are.
    void apply(float value, Settings& settings) const;

    /// False for a choice that needs what only the daemon has.
    [[nodiscard]] bool offers(double value) const;
};

/// One value for each of `controls()`.
using ControlValues = std::vector<float>;

/// In the order of their ports.
std::span<const Control> controls();

/// The place in `controls()`, or their number if there is none.
std::size_t find_control(std::string_view symbol);

/// The daemon's, but made for an insert.
Settings default_settings();
ControlValues default_values();

}  // namespace ffdn::plugin
