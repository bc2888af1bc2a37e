// The tablet layout, drawn from the parameter table. Not for the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "core/parameters/limits.hpp"
#include "protocol/touchosc/control.hpp"

namespace ffdn::touchosc {

inline constexpr std::size_t most_preset_buttons = 42;
inline constexpr std::uint16_t usual_receive_port = 9000;

struct Reverb {
    std::string name;
    /// What the controls show until the daemon has answered.
    Settings settings{};
    std::string preset{};
    /// Whether it has a network for `custom`.
    bool has_custom = false;
    /// Whether its sound or any preset has reflections for `recorded`.
    bool has_recording = false;
    Limits limits{};
};

/// A page for each reverb, with a button for each of the first `most_preset_buttons` presets, and
/// then one for the scenes. The layout asks for feedback on `receive_port`.
Control tablet_layout(const std::vector<Reverb>& reverbs, const std::vector<std::string>& presets,
                      std::uint16_t receive_port);

}  // namespace ffdn::touchosc
