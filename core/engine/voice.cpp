#include "core/engine/voice.hpp"

#include <algorithm>

#include "core/network/validate.hpp"

namespace ffdn {
namespace {

/// No legal setting comes near this. A custom network that does is emptied.
constexpr float runaway_level = 1e4F;
constexpr float loudness_fall_per_block = 0.99F;

}  // namespace

Voice::Voice(const Network& structure, std::span<const int> longest_delays, int longest_predelay,
             BlockSize block_size)
    : block_size_(block_size),
      tank_pace_(block_size_for(structure, block_size.frames)),
      predelay_(std::vector<int>(structure.inputs(), longest_predelay), block_size),
      input_(structure.inputs()),
      tank_(structure, longest_delays, tank_pace_),
      crossfade_(tank_, structure),
      fades_(structure.sample_rate),
      output_(structure.outputs()) {}

void Voice::change(const VoiceSetup& before, const VoiceSetup& now) noexcept {
    const Program& program_before = *before.tank.sounding.program;
    Program& program = *now.tank.sounding.program;
    if (before.tank.sounding.memory == now.tank.sounding.memory && &program_before != &program) {
        program.take_state(program_before);
    }
    if (now.levelling != before.levelling) {
        input_level_.start(now.levelling->input_gains);
        output_level_.start(now.levelling->output_gains);
    }
}

Rows Voice::step(const VoiceSetup& before, const VoiceSetup& now, Fade fade,
                 const ReverbInput& feed) noexcept {
    const bool is_fed = feed.peak > 0;
    if (loudness() == 0) {
        if (!is_fed) return {};
        input_level_.skip_to_end();
        output_level_.skip_to_end();
        now.tank.sounding.corrections->skip_to_end();
    }

    const Rows input =
        input_level_.apply(predelayed(before, now, fade, feed), input_.rows(), fades_, block_size_);
    const Rows output = output_.rows();
    run_tank(before.tank, now.tank, fade, input);
    output_level_.apply(output, output, fades_, block_size_);
    watch_output(std::max(before.hidden_frames, now.hidden_frames), is_fed);
    return output;
}

Rows Voice::predelayed(const VoiceSetup& before, const VoiceSetup& now, Fade fade,
                       const ReverbInput& feed) noexcept {
    predelay_.advance();
    const Rows delayed = now.predelay->read(predelay_);
    predelay_.write(feed.rows);
    if (before.predelay == now.predelay) return delayed;
    block_size_.kernels->blend(before.predelay->read(predelay_), delayed, input_.rows(), fade.in,
                               block_size_.frames);
    return input_.rows();
}

void Voice::run_tank(const TankSetup& before, const TankSetup& now, Fade fade,
                     Rows input) noexcept {
    const Rows output = output_.rows();
    std::array<float*, most_channels> from;
    std::array<float*, most_channels> to;
    for (std::size_t at = 0; at < block_size_.frames; at += tank_pace_.frames) {
        for (std::size_t row = 0; row < input.count; ++row) from[row] = input[row] + at;
        for (std::size_t row = 0; row < output.count; ++row) to[row] = output[row] + at;
        const Rows in{from.data(), input.count};
        const Rows out{to.data(), output.count};
        if (fade.is_running() || !now.is_steady()) {
            crossfade_.step(before, now, fade.from(at), in, out);
        } else {
            tank_.step(now.sounding, in, out);
        }
    }
}

void Voice::watch_output(std::size_t hidden_frames, bool is_fed) noexcept {
    const float peak = hold_within(output_.rows(), runaway_level, block_size_);
    if (peak == runaway_level) tank_.flush(hidden_frames);

    silent_frames_ = is_fed || peak > silence_level ? 0 : silent_frames_ + block_size_.frames;
    const float recent = std::max({peak, loudness() * loudness_fall_per_block, silence_level});
    loudness_.store(silent_frames_ > hidden_frames ? 0 : recent, std::memory_order_relaxed);
}

}  // namespace ffdn
