#include "core/engine/tank.hpp"

#include <algorithm>

namespace ffdn {
namespace {

bool is_modulated(const TankSetup& setup) {
    return setup.sounding.program->modulation.depth > 0 ||
           (setup.draining.program && setup.draining.program->modulation.depth > 0);
}

}  // namespace

Tank::Tank(const Network& network, std::span<const int> longest_delays, Pace pace)
    : pace_(pace),
      main_delays_(longest_delays, pace),
      wobble_(network.lines() / 2),
      runner_(network.lines(), pace, wobble_.block()),
      faded_lines_(network.lines()),
      faded_input_(network.inputs()),
      drained_(network.lines()),
      silence_(std::max(network.lines(), network.inputs())),
      output_before_(network.outputs()) {
    if (!network.output_delays.empty()) output_delays_.emplace(network.output_delays, pace);
}

void Tank::step(const TankSetup& setup, Rows input, Rows output) noexcept {
    Program& program = *setup.sounding.program;
    if (is_modulated(setup)) wobble_.advance(program.modulation.radians_per_sample, pace_.frames);
    runner_.run(setup.sounding, program.main_taps.read(main_delays_), input, main_delays_.head());
    if (setup.draining.memory) {
        drain(setup.draining);
        pace_.run->add(drained_.rows(), main_delays_.head(), pace_.frames);
    }
    advance();
    tap_outputs(program, output);
}

void Tank::step(const TankSetup& before, const TankSetup& now, Fade fade, Rows input,
                Rows output) noexcept {
    Program& program = *now.sounding.program;
    if (is_modulated(before) || is_modulated(now)) {
        wobble_.advance(program.modulation.radians_per_sample, pace_.frames);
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
        return setup.sounding.program->main_taps.read(main_delays_);
    };

    if (before.sounding.program == now.sounding.program) {
        runner_.run(now.sounding, lines(now), input, head);
    } else if (before.sounding.memory == now.sounding.memory) {
        runner_.run_blended(*before.sounding.program, lines(before), now.sounding, lines(now),
                            fade.in, input, head);
    } else {
        // What is ringing moves over to the new matrix, so the tail goes on.
        run_faded(now.sounding, fade.in, input, head);
        run_faded(before.sounding, fade.out, input, drained_.rows());
        pace_.run->add(drained_.rows(), head, pace_.frames);
    }

    if (before.draining.memory) {
        drain(before.draining);
        // Filters and allpasses never quite run dry, so the last of it is faded out.
        if (before.draining.memory != now.draining.memory) {
            pace_.run->envelope(drained_.rows(), drained_.rows(), fade.out, pace_.frames);
        }
        pace_.run->add(drained_.rows(), head, pace_.frames);
    }
}

void Tank::run_faded(const FeedbackPath& path, const float* weight, Rows input, Rows out) noexcept {
    const Rows lines = path.program->main_taps.read(main_delays_);
    pace_.run->envelope(lines, faded_lines_.rows(), weight, pace_.frames);
    pace_.run->envelope(input, faded_input_.rows(), weight, pace_.frames);
    runner_.run(path, faded_lines_.rows(), faded_input_.rows(), out);
}

void Tank::drain(const FeedbackPath& path) noexcept {
    const auto silent = [&](std::size_t rows) { return Rows{silence_.rows().starts, rows}; };
    runner_.run(path, silent(drained_.rows().count), silent(faded_input_.rows().count),
                drained_.rows());
}

void Tank::advance() noexcept {
    if (flush_frames_ > 0) {
        clear(main_delays_.head(), pace_.frames);
        flush_frames_ -= std::min(flush_frames_, pace_.frames);
    }
    main_delays_.advance();
    if (output_delays_) output_delays_->advance();
}

void Tank::tap_outputs(Program& program, Rows output) noexcept {
    const Rows lines = program.main_taps.read(main_delays_);
    program.output_gains.run(lines, output_delays_ ? output_delays_->head() : output, pace_);
    if (output_delays_) copy(program.output_taps.read(*output_delays_), output, pace_.frames);
}

void Tank::blend_outputs(Program& before, Program& now, Fade fade, Rows output) noexcept {
    const Rows mixed = output_delays_ ? output_delays_->head() : output;
    now.output_gains.run(now.main_taps.read(main_delays_), mixed, pace_);
    before.output_gains.run(before.main_taps.read(main_delays_), output_before_.rows(), pace_);
    pace_.run->blend(output_before_.rows(), mixed, mixed, fade.in, pace_.frames);
    if (!output_delays_) return;
    pace_.run->blend(before.output_taps.read(*output_delays_),
                     now.output_taps.read(*output_delays_), output, fade.in, pace_.frames);
}

}  // namespace ffdn
