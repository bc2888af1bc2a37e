// All that the audio needs to play one configuration. Building it takes time and most of the
// daemon's memory, and disturbs nothing that plays. For any thread but the audio thread.
#pragma once

#include <memory>
#include <vector>

#include "core/api/processor.hpp"
#include "server/audio/backends/devices.hpp"
#include "server/settings/configuration.hpp"

namespace ffdn {

struct AudioSetup {
    DeviceRequest request;
    /// One for each reverb: what the processor was built with.
    std::vector<Settings> settings;
    std::shared_ptr<Processor> processor;
};

AudioSetup prepare_audio(const Configuration& configuration, std::vector<Settings> settings,
                         double sample_rate, bool has_input_file);

/// Whether the input that gets opened is whatever the system has, which may be a microphone.
bool leaves_input_to_chance(const AudioConfiguration& audio);

}  // namespace ffdn
