#include "server/audio/audio_setup.hpp"

#include <algorithm>
#include <utility>

namespace ffdn {
namespace {

Layout layout_of(const Configuration& configuration, double sample_rate) {
    Layout layout{
        .sample_rate = sample_rate, .input_channels = 0, .output_channels = 0, .reverbs = {}};
    for (const ReverbConfiguration& reverb : configuration.reverbs) {
        layout.reverbs.push_back({reverb.inputs, reverb.outputs, reverb.custom, reverb.layout});
        layout.input_channels =
            std::max(layout.input_channels, std::ranges::max(reverb.inputs) + 1);
        layout.output_channels =
            std::max(layout.output_channels, std::ranges::max(reverb.outputs) + 1);
    }
    return layout;
}

DeviceRequest request_of(const AudioConfiguration& audio, const Layout& layout,
                         bool has_input_file) {
    DeviceRequest request;
    request.audio = audio;
    request.inputs = has_input_file ? 0 : layout.input_channels;
    request.outputs = layout.output_channels;
    request.one_input_will_do = std::ranges::all_of(layout.reverbs, [](const ReverbLayout& reverb) {
        return reverb.inputs == ReverbLayout{}.inputs;
    });
    return request;
}

}  // namespace

AudioSetup prepare_audio(const Configuration& configuration, std::vector<Settings> settings,
                         double sample_rate, bool has_input_file) {
    const Layout layout = layout_of(configuration, sample_rate);
    auto processor = std::make_shared<Processor>(layout, settings);
    return {request_of(configuration.audio, layout, has_input_file), std::move(settings),
            std::move(processor)};
}

bool leaves_input_to_chance(const AudioConfiguration& audio) {
    return audio.api == "auto" && is_default_name(audio.input);
}

}  // namespace ffdn
