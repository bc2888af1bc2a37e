// ffdn render: a sound file through the reverb, or through a bare network.
#include <algorithm>
#include <memory>
#include <system_error>

#include "cli/command.hpp"
#include "cli/output_options.hpp"
#include "cli/rendering.hpp"
#include "cli/script.hpp"
#include "cli/script_scenes.hpp"
#include "cli/sound_options.hpp"
#include "core/network/validate.hpp"
#include "core/parameters/text.hpp"
#include "core/parameters/words.hpp"
#include "server/settings/show_file.hpp"
#include "server/sound_files/sound_reader.hpp"

namespace ffdn {
namespace {

constexpr double largest_render_block = 1 << 20;

struct RenderArguments {
    std::string input;
    std::string output;
    SoundOptions sound;
    OutputOptions outputs;
    std::string script;
    std::string show;
    std::string reverb;
    std::optional<double> tail;
    std::optional<std::int64_t> block;
};

/// A mono file feeds every input.
Source source_of(SoundReader& reader, std::size_t inputs) {
    return [&reader, inputs](float* const* channels, std::size_t frames) {
        const std::size_t got = reader.read(channels, frames);
        for (std::size_t input = reader.channels(); input < inputs; ++input) {
            std::copy_n(channels[0], got, channels[input]);
        }
        return got;
    };
}

/// Gives a network with one input as many as the file has, to hear their mean.
void spread_input(Network& network, std::size_t channels) {
    const Matrix mean(1, channels, 1.0 / static_cast<double>(channels));
    network.input_gains = network.input_gains * mean;
    network.direct_gains = network.direct_gains * mean;
}

void through_network(const RenderArguments& arguments, SoundReader& reader, RenderPlan plan) {
    arguments.outputs.refuse_for_network();
    Network network = arguments.sound.network();
    if (network.outputs() != reader.channels()) plan.speakers = 0;
    const std::string channels = std::to_string(reader.channels()) + " channels";
    if (reader.channels() > 1 && network.inputs() == 1) {
        warn("the network has one input, which gets the mean of the " + channels);
        spread_input(network, reader.channels());
    } else if (reader.channels() > 1 && reader.channels() != network.inputs()) {
        throw FileError(arguments.input, "it has " + channels + ", but the network has " +
                                             std::to_string(network.inputs()) + " inputs");
    }
    if (network.sample_rate != reader.sample_rate()) {
        warn("the network is for " + format_number(network.sample_rate) +
             " Hz and the sound is at " + std::to_string(reader.sample_rate()) +
             " Hz; its delays keep their lengths in samples");
        network.sample_rate = reader.sample_rate();
    }
    render_to_file(arguments.output, source_of(reader, network.inputs()), network_player(network),
                   plan);
}

/// `presets` is where those of --show are kept.
Script script_of(const RenderArguments& arguments, double sample_rate, PresetLibrary& presets) {
    const bool has_show = !arguments.show.empty();
    Script script{.cues = {}, .presets = has_show ? &presets : &offline_presets()};
    if (!arguments.script.empty()) script.cues = read_script(arguments.script, sample_rate);
    Show show = has_show ? read_show(arguments.show) : Show{};
    for (Preset& preset : show.presets) presets.hold(std::move(preset));

    const std::string wanted = lower_case(arguments.reverb);
    if (wanted.empty() && !script.mentions_scenes()) return script;
    if (!wanted.empty()) script.reverb_name = wanted;
    script.scenes = scenes_of_one_reverb(has_show ? std::move(show.scenes) : offline_scenes(),
                                         wanted, script.reverb_name);
    return script;
}

void through_reverb(const RenderArguments& arguments, SoundReader& reader, RenderPlan plan) {
    const double rate = reader.sample_rate();
    const Layout layout = arguments.outputs.layout(rate, reader.channels());
    if (arguments.outputs.are_given() && (layout.output_channels != reader.channels() ||
                                          layout.reverbs[0].layout != OutputLayout::decorrelated)) {
        plan.speakers = 0;
    }
    PresetLibrary presets_of_show;
    Script script = script_of(arguments, rate, presets_of_show);
    const Sound sound = arguments.sound.sound(rate, *script.presets);
    ScriptedReverb reverb(sound, layout, plan.block, std::move(script));
    render_to_file(arguments.output, source_of(reader, reader.channels()), reverb.player(), plan);
    if (const Cue* cue = reverb.next_cue()) {
        warn(cue->origin + ": the output ends before this command");
    }
}

void render(const RenderArguments& arguments) {
    if (arguments.sound.is_network() && !arguments.script.empty()) {
        throw std::invalid_argument("--script changes parameters, and --network has none");
    }
    if (arguments.sound.is_network() && !arguments.show.empty()) {
        throw std::invalid_argument("--show holds parameters, and --network has none");
    }
    if (!arguments.reverb.empty() && arguments.script.empty()) {
        throw std::invalid_argument("--reverb is for a --script that recalls scenes");
    }
    if (std::error_code ignored;
        std::filesystem::equivalent(arguments.input, arguments.output, ignored)) {
        throw std::invalid_argument("the output would replace the input; give it another name");
    }
    SoundReader reader(arguments.input, warn);
    if (reader.sample_rate() < lowest_sample_rate || reader.sample_rate() > highest_sample_rate) {
        throw FileError(arguments.input, "its sample rate must be 8000 to 192000 Hz, not " +
                                             std::to_string(reader.sample_rate()));
    }
    if (reader.channels() > most_channels) {
        throw FileError(arguments.input, "it may have " + std::to_string(most_channels) +
                                             " channels, not " + std::to_string(reader.channels()));
    }
    RenderPlan plan{.speakers = reader.format().speakers};
    if (arguments.tail) plan.tail_frames = to_frames(*arguments.tail, reader.sample_rate());
    if (arguments.block) plan.block = *arguments.block;
    if (arguments.sound.is_network()) return through_network(arguments, reader, plan);
    through_reverb(arguments, reader, plan);
}

}  // namespace

Command render_command() {
    const auto arguments = std::make_shared<RenderArguments>();
    Command command{
        .name = "render",
        .summary = "Put a sound file through the reverb",
        .options =
            {
                {"IN", "FILE", "A sound file, or - for standard input; .m4a and video need ffmpeg",
                 &arguments->input},
                {"OUT", "FILE", "The sound file to write; .wav is 32-bit float",
                 &arguments->output},
                {"--script", "FILE", "Lines of SECONDS COMMAND, such as '1.5 ffm dense'",
                 &arguments->script},
                {"--show", "FILE", "A downloaded show, for its scenes and presets",
                 &arguments->show},
                {"--reverb", "NAME",
                 "Whose part of the scenes to play (default: 'reverb', or else their first)",
                 &arguments->reverb},
                {"--tail", "SECONDS", "Time after the input ends (default: until it has died away)",
                 &arguments->tail, 0, longest_render_seconds},
                {"--block", "FRAMES", "Frames processed at a time (default 256)", &arguments->block,
                 1, largest_render_block},
            },
        .examples = {"ffdn render voice.wav wet.wav --set mix=0.3 --set decay=4",
                     "ffdn render drums.flac wet.wav --script moves.txt --tail 5",
                     "ffdn render voice.wav wet.wav --script cues.txt --show show.yaml",
                     "ffdn render voice.wav wet.wav --network scatter.yaml"},
        .run = [arguments] { render(*arguments); },
    };
    arguments->sound.declare(command.options);
    arguments->outputs.declare(command.options);
    return command;
}

}  // namespace ffdn
