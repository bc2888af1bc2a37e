// From settings to the network that plays them. Not for the audio thread.
#pragma once

#include <cstddef>
#include <memory>

#include "core/design/attenuation.hpp"
#include "core/network/ambisonics.hpp"
#include "core/network/network.hpp"
#include "core/parameters/settings.hpp"

namespace ffdn {

/// What a design depends on that no parameter changes.
struct ReverbFormat {
    double sample_rate = 48000;
    std::size_t inputs = 2;
    std::size_t outputs = 2;
    /// What `custom` plays, with these channel counts. Needed only for that type.
    std::shared_ptr<const Network> custom{};
    OutputLayout layout = OutputLayout::decorrelated;
};

/// What each output gives for unit mid-band noise on every input: −6 dB.
inline constexpr double wet_power = 0.251188643;

/// The tail's whole network, with its decay, width and level. Pre-delay, modulation, the
/// reflections, the wet chain and the gains belong to the Processor.
Network design_network(const Settings& settings, const ReverbFormat& format);

// The two halves of design_network, for callers that change the decay more often than the
// structure.

/// Delays and matrices, with no loss added.
Network design_structure(const Settings& settings, const ReverbFormat& format);

/// Adds the decay and the width, and levels the input so that noise comes out 6 dB down. A delay's
/// loss is applied as sound leaves it, so the tail keeps its level when the delays are read at
/// another length. The feedback's first stage holds those gains for the main delays.
Network design_sound(const Network& structure, const Settings& settings, OutputLayout layout);

}  // namespace ffdn
