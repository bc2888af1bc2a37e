#include "core/loop/tank.hpp"

#include <algorithm>

namespace ffdn {
namespace {

bool is_modulated(const TankSetup& setup) {
    return setup.sounding.program->modulation.depth > 0 ||
           (setup.draining.program && setup.draining.program->modulation.depth > 0);
}

}  // namespace

Tank::Tank(const Network& network, std::span<const int> longest_delays, BlockSize block_size)
    : block_size_(block_size),
      main_delays_(longest_delays, block_size),
      lfo_(network.lines() / 2, block_size),
      runner_(network.lines(), block_size, lfo_),
      tap_crossfade_(network.lines(), block_size),
      faded_lines_(network.lines()),
      faded_input_(network.inputs()),
      drained_(network.lines()),
      silence_(std::max(network.lines(), network.inputs())),
      output_before_(network.outputs()) {
    if (!network.output_delays.empty()) output_delays_.emplace(network.output_delays, block_size);
}

void Tank::step(const TankSetup& setup, Rows input, Rows output) noexcept {
    Program& program = *setup.sounding.program;
    if (is_modulated(setup)) lfo_.advance(program.modulation.radians_per_sample);
    runner_.run(setup.sounding, program.read_main(main_delays_, block_size_), input,
                main_delays_.head());
    if (setup.draining.memory) {
        drain(setup.draining);
        block_size_.kernels->scale(drained_.rows(), drained_.rows(), setup.draining_gains.data(),
                                   block_size_.frames);
        block_size_.kernels->add(drained_.rows(), main_delays_.head(), block_size_.frames);
    }
    advance();
    tap_outputs(program, output);
}

void Tank::step(const TankSetup& before, const TankSetup& now, Fade fade, Rows input,
                Rows output) noexcept {
    Program& program = *now.sounding.program;
    if (is_modulated(before) || is_modulated(now)) {
        lfo_.advance(program.modulation.radians_per_sample);
    }
    feed_back(before, now, fade, input);
    advance();
    if (before.sounding.program == now.sounding.program) return tap_outputs(program, output);
    blend_outputs(*before.sounding.program, program, fade, output);
}

void Tank::feed_back(const TankSetup& before, const TankSetup& now, Fade fade,
                     Rows input) noexcept {
    const Rows head = main_delays_.head();
    const auto lines = [&](const TankSetup& setup) {
        return setup.sounding.program->read_main(main_delays_, block_size_);
    };

    if (before.sounding.program == now.sounding.program) {
        runner_.run(now.sounding, lines(now), input, head);
    } else if (before.sounding.memory == now.sounding.memory) {
        Program& old_program = *before.sounding.program;
        const Program& program = *now.sounding.program;
        const Rows old_lines = lines(before);
        Rows new_lines = lines(now);
        if (old_program.main_lengths != program.main_lengths) {
            new_lines =
                tap_crossfade_.with_difference(old_program, old_lines, program, new_lines, fade);
        }
        runner_.run_blended(old_program, old_lines, now.sounding, new_lines, fade.in, input, head);
    } else {
        // What is ringing moves over to the new matrix, so the tail goes on.
        run_faded(now.sounding, fade.in, input, head);
        run_faded(before.sounding, fade.out, input, drained_.rows());
        add_drained(unity_line_gains, now.draining_gains, fade);
    }

    if (before.draining.memory) {
        drain(before.draining);
        // Filters and allpasses never quite run dry, so the last of it is faded out.
        const bool goes_on = before.draining.memory == now.draining.memory;
        add_drained(before.draining_gains, goes_on ? now.draining_gains : LineGains{}, fade);
    }
}

void Tank::run_faded(const FeedbackPath& path, const float* weight, Rows input, Rows out) noexcept {
    const Rows lines = path.program->read_main(main_delays_, block_size_);
    block_size_.kernels->envelope(lines, faded_lines_.rows(), weight, block_size_.frames);
    block_size_.kernels->envelope(input, faded_input_.rows(), weight, block_size_.frames);
    runner_.run(path, faded_lines_.rows(), faded_input_.rows(), out);
}

void Tank::drain(const FeedbackPath& path) noexcept {
    const auto silent = [&](std::size_t rows) { return Rows{silence_.rows().starts, rows}; };
    runner_.run(path, silent(drained_.rows().count), silent(faded_input_.rows().count),
                drained_.rows());
}

void Tank::add_drained(const LineGains& from, const LineGains& to, Fade fade) noexcept {
    const Rows drained = drained_.rows();
    fade_line_gains(drained, drained, from, to, fade.in, faded_lines_.rows(), block_size_);
    block_size_.kernels->add(drained, main_delays_.head(), block_size_.frames);
}

void Tank::advance() noexcept {
    if (flush_frames_ > 0) {
        clear(main_delays_.head(), block_size_.frames);
        flush_frames_ -= std::min(flush_frames_, block_size_.frames);
    }
    main_delays_.advance();
    if (output_delays_) output_delays_->advance();
}

void Tank::tap_outputs(Program& program, Rows output) noexcept {
    const Rows lines = program.read_main(main_delays_, block_size_);
    program.output_gains.run(lines, output_delays_ ? output_delays_->head() : output, block_size_);
    if (output_delays_) copy(program.output_taps.read(*output_delays_), output, block_size_.frames);
}

void Tank::blend_outputs(Program& before, Program& now, Fade fade, Rows output) noexcept {
    const Rows mixed = output_delays_ ? output_delays_->head() : output;
    now.output_gains.run(now.read_main(main_delays_, block_size_), mixed, block_size_);
    before.output_gains.run(before.read_main(main_delays_, block_size_), output_before_.rows(),
                            block_size_);
    block_size_.kernels->blend(output_before_.rows(), mixed, mixed, fade.in, block_size_.frames);
    if (!output_delays_) return;
    block_size_.kernels->blend(before.output_taps.read(*output_delays_),
                               now.output_taps.read(*output_delays_), output, fade.in,
                               block_size_.frames);
}

}  // namespace ffdn
