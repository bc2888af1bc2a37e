// The channels and reverbs that a Processor is built for.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "core/network/ambisonics.hpp"
#include "core/network/network.hpp"

namespace ffdn {

struct ReverbLayout {
    /// 1 to 16 channels each, counted from 0. An input may repeat.
    std::vector<std::size_t> inputs{0, 1};
    std::vector<std::size_t> outputs{0, 1};
    /// What `custom` plays. Its channel counts are the reverb's.
    std::shared_ptr<const Network> custom{};
    OutputLayout layout = OutputLayout::decorrelated;
};

struct Layout {
    double sample_rate = 48000;
    std::size_t input_channels = 2;
    std::size_t output_channels = 2;
    std::vector<ReverbLayout> reverbs{ReverbLayout{}};
    /// Off for measuring impulse responses, and in the plug-in, which has a limiter of its own.
    bool limit = true;
};

/// Throws std::invalid_argument if the layout is impossible.
void check(const Layout& layout);

/// The output channels in groups that share a limiter: a reverb's outputs, together with those of
/// any reverb that has a channel in common with them. Each channel is in exactly one group.
std::vector<std::vector<std::size_t>> linked_outputs(const Layout& layout);

}  // namespace ffdn
