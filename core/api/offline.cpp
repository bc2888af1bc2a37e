#include "core/api/offline.hpp"

#include <algorithm>
#include <numeric>

#include "core/api/network_player.hpp"
#include "core/design/main_delays.hpp"
#include "core/planning/planner.hpp"

namespace ffdn {
namespace {

/// Feeds `process` a unit impulse on the chosen inputs, and then silence.
Audio response(const std::vector<bool>& is_struck, std::size_t outputs, std::size_t frames,
               const auto& process) {
    std::vector<float> impulse(frames);
    const std::vector<float> silence(frames);
    if (frames > 0) impulse[0] = 1;
    std::vector<const float*> from;
    from.reserve(is_struck.size());
    for (const bool struck : is_struck) from.push_back(struck ? impulse.data() : silence.data());

    Audio audio(outputs, silence);
    std::vector<float*> to;
    for (std::vector<float>& channel : audio) to.push_back(channel.data());
    process(from.data(), to.data());
    return audio;
}

std::vector<std::size_t> first_channels(std::size_t count) {
    std::vector<std::size_t> channels(count);
    std::iota(channels.begin(), channels.end(), 0);
    return channels;
}

}  // namespace

void process_offline(Processor& processor, const float* const* inputs, float* const* outputs,
                     std::size_t frames) {
    const Layout& layout = processor.layout();
    const std::size_t block = shortest_main_delay(layout.sample_rate);
    std::vector<const float*> from(inputs, inputs + layout.input_channels);
    std::vector<float*> to(outputs, outputs + layout.output_channels);
    while (frames > 0) {
        // What the planner waits for happens only between the engine's own blocks.
        const std::size_t count =
            processor.planner().poll()
                ? std::min<std::size_t>(frames, block - processor.frames() % block)
                : frames;
        processor.process(from.data(), to.data(), count);
        for (const float*& channel : from) channel += count;
        for (float*& channel : to) channel += count;
        frames -= count;
    }
}

Layout layout_for(const ReverbFormat& format) {
    return {format.sample_rate,
            format.inputs,
            format.outputs,
            {{first_channels(format.inputs), first_channels(format.outputs), format.custom,
              format.layout}}};
}

Audio impulse_response(const Settings& settings, const ReverbFormat& format, std::size_t frames) {
    Layout layout = layout_for(format);
    layout.limit = false;
    Processor processor(layout, {&settings, 1});
    return response(std::vector<bool>(format.inputs, true), format.outputs, frames,
                    [&](auto inputs, auto outputs) { processor.process(inputs, outputs, frames); });
}

Audio impulse_response(const Network& network, std::size_t input, std::size_t frames) {
    NetworkPlayer player(network);
    std::vector<bool> is_struck(network.inputs());
    is_struck.at(input) = true;
    return response(is_struck, network.outputs(), frames,
                    [&](auto inputs, auto outputs) { player.process(inputs, outputs, frames); });
}

}  // namespace ffdn
