// ffdn ir: the impulse response of the whole reverb, or of a bare network.
#include <algorithm>
#include <array>
#include <memory>
#include <utility>

#include "cli/command.hpp"
#include "cli/output_options.hpp"
#include "cli/rendering.hpp"
#include "cli/sound_options.hpp"
#include "core/api/offline.hpp"
#include "core/network/validate.hpp"

namespace ffdn {
namespace {

struct IrArguments {
    std::string output;
    SoundOptions sound;
    OutputOptions outputs;
    std::optional<double> seconds;
    std::optional<std::int64_t> samples;
    std::optional<std::int64_t> rate;
    std::optional<std::int64_t> input;
};

Player unlimited_reverb(const IrArguments& arguments) {
    const double rate = arguments.rate ? static_cast<double>(*arguments.rate) : default_sample_rate;
    Layout layout = arguments.outputs.layout(rate, 2);
    layout.limit = false;
    const auto processor =
        std::make_shared<Processor>(layout, std::array{arguments.sound.sound(rate).settings});
    return {
        .sample_rate = rate,
        .outputs = layout.output_channels,
        .longest_gap = longest_reverb_gap(rate),
        .play = [processor](
                    const float* const* inputs, float* const* outputs,
                    std::size_t frames) { process_offline(*processor, inputs, outputs, frames); },
    };
}

/// One frame: 1 on the chosen input, counted from 1, or on all.
Source impulse(std::size_t inputs, std::optional<std::int64_t> chosen) {
    if (chosen && std::cmp_greater(*chosen, inputs)) {
        throw std::invalid_argument("--input is at most " + std::to_string(inputs) +
                                    " for this sound, not " + std::to_string(*chosen));
    }
    return [=, done = false](float* const* channels, std::size_t) mutable -> std::size_t {
        if (std::exchange(done, true)) return 0;
        for (std::size_t input = 0; input < inputs; ++input) {
            channels[input][0] = !chosen || std::cmp_equal(*chosen, input + 1) ? 1 : 0;
        }
        return 1;
    };
}

void write_response(const IrArguments& arguments) {
    if (arguments.seconds && arguments.samples) {
        throw std::invalid_argument("give --seconds or --samples, not both");
    }
    const bool bare = arguments.sound.is_network();
    if (bare) arguments.outputs.refuse_for_network();
    const Player player = bare ? network_player(arguments.sound.network(arguments.rate))
                               : unlimited_reverb(arguments);

    RenderPlan plan;
    const auto frames =
        arguments.seconds ? to_frames(*arguments.seconds, player.sample_rate) : arguments.samples;
    if (frames) plan.tail_frames = *frames - 1;
    const auto input = bare ? arguments.input.value_or(1) : arguments.input;
    render_to_file(arguments.output, impulse(player.inputs, input), player, plan);
}

}  // namespace

Command ir_command() {
    const auto arguments = std::make_shared<IrArguments>();
    Command command{
        .name = "ir",
        .summary = "Write an impulse response",
        .options =
            {
                {"OUT", "FILE", "The sound file to write; .wav is 32-bit float",
                 &arguments->output},
                {"--seconds", "S", "Length (default: until it has died away)", &arguments->seconds,
                 0.001, longest_render_seconds},
                {"--samples", "N", "Length in samples", &arguments->samples, 1,
                 longest_render_seconds * default_sample_rate},
                rate_option(arguments->rate),
                {"--input", "K",
                 "The input to excite, from 1 (default: both, or a network's first)",
                 &arguments->input, 1, most_channels},
            },
        .examples = {"ffdn ir hall.wav",
                     "ffdn ir dense.wav --set ffm=dense --seconds 3 --rate 96000",
                     "ffdn ir dome.wav --preset wooden_church --layout ambisonic --outputs 16",
                     "ffdn ir right.wav --network scatter.yaml --input 2 --samples 16384"},
        .run = [arguments] { write_response(*arguments); },
    };
    arguments->sound.declare(command.options);
    arguments->outputs.declare(command.options);
    return command;
}

}  // namespace ffdn
