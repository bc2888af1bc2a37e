#include "server/web/preview.hpp"

#include <algorithm>
#include <ctime>
#include <vector>

#include "core/design/decay_curve.hpp"

namespace ffdn {
namespace {

constexpr std::size_t piece_frames = 1024;

Settings with_switches_off(Settings settings) {
    settings.freeze = settings.bypass = settings.mute = false;
    return settings;
}

}  // namespace

std::chrono::nanoseconds thread_time() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

double longest_decay_seconds(const Snapshot& reverb) {
    const DecayCurve curve(with_switches_off(reverb.settings), reverb.format.sample_rate);
    return curve.longest_seconds();
}

Audio render_preview(const Snapshot& reverb, std::span<const float> sound, std::size_t frames,
                     const std::stop_token& stop) {
    const Settings settings = with_switches_off(reverb.settings);
    Processor processor(layout_for(reverb.format), {&settings, 1});

    std::vector<float> input(piece_frames);
    const std::vector<const float*> inputs(reverb.format.inputs, input.data());
    Audio output(reverb.format.outputs, input);
    std::vector<float*> outputs;
    for (std::vector<float>& channel : output) outputs.push_back(channel.data());

    Audio preview(std::min<std::size_t>(output.size(), 2));
    for (std::vector<float>& channel : preview) channel.reserve(frames);
    const auto deadline = thread_time() + preview_budget;
    for (std::size_t done = 0; done < frames; done += piece_frames) {
        const std::size_t count = std::min(piece_frames, frames - done);
        for (std::size_t n = 0; n < count; ++n) {
            input[n] = done + n < sound.size() ? sound[done + n] : 0;
        }
        processor.process(inputs.data(), outputs.data(), count);
        for (std::size_t channel = 0; channel < preview.size(); ++channel) {
            preview[channel].insert(preview[channel].end(), outputs[channel],
                                    outputs[channel] + count);
        }
        if (stop.stop_requested() || thread_time() > deadline) break;
    }
    return preview;
}

}  // namespace ffdn
