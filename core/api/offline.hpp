// Runs the engine without a sound card, on the calling thread.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "core/api/processor.hpp"
#include "core/design/design.hpp"
#include "core/network/plain_loop.hpp"

namespace ffdn {

/// Like Processor::process, but also does the planner's work, so a request made before the call
/// takes effect at its first sample. The result does not depend on how the audio is cut into calls.
void process_offline(Processor& processor, const float* const* inputs, float* const* outputs,
                     std::size_t frames);

/// One reverb on all the channels.
Layout layout_for(const ReverbFormat& format);

/// The whole reverb's response to a unit impulse on all its inputs, before the limiter.
Audio impulse_response(const Settings& settings, const ReverbFormat& format, std::size_t frames);

/// A bare network's response to a unit impulse on one input, counted from 0.
Audio impulse_response(const Network& network, std::size_t input, std::size_t frames);

}  // namespace ffdn
