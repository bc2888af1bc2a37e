#include "core/loop/tank_crossfade.hpp"

#include <algorithm>

namespace ffdn {
namespace {

bool is_modulated(const TankSetup& setup) {
    return setup.sounding.program->modulation.depth > 0 ||
           (setup.draining.program && setup.draining.program->modulation.depth > 0);
}

}  // namespace

TankCrossfade::TankCrossfade(Tank& tank, const Network& network)
    : tank_(tank),
      block_size_(tank.block_size_),
      tap_crossfade_(network.lines(), block_size_),
      faded_lines_(network.lines()),
      faded_input_(network.inputs()),
      old_result_(network.lines()),
      drained_(network.lines()),
      silence_(std::max(network.lines(), network.inputs())),
      old_output_(network.outputs()) {}

void TankCrossfade::step(const TankSetup& before, const TankSetup& now, Fade fade, Rows input,
                         Rows output) noexcept {
    if (is_modulated(before) || is_modulated(now)) {
        tank_.lfo_.advance(now.sounding.program->modulation.radians_per_sample);
    }
    feed_back(before.sounding, now.sounding, fade, input);
    if (before.draining.memory) {
        const Rows silence = silence_.rows();
        const Rows drained = drained_.rows();
        run({before.draining, silence.first(drained.count), silence.first(input.count)}, drained);
        // Filters and allpasses never quite run dry, so the last of it is faded out.
        if (before.draining.memory != now.draining.memory) {
            block_size_.kernels->envelope(drained, drained, fade.out, block_size_.frames);
        }
        block_size_.kernels->add(drained, tank_.main_delays_.head(), block_size_.frames);
    }

    tank_.advance();
    if (before.sounding.program == now.sounding.program) {
        tank_.tap_outputs(*now.sounding.program, read_main(now.sounding), output);
    } else {
        blend_outputs(before.sounding, now.sounding, fade, output);
    }
}

Rows TankCrossfade::read_main(const CorrectedPath& path) noexcept {
    return path.corrections->apply(CorrectionGains::main_delays,
                                   path.program->main_taps.read(tank_.main_delays_));
}

void TankCrossfade::feed_back(const CorrectedPath& before, const CorrectedPath& now, Fade fade,
                              Rows input) noexcept {
    const Rows head = tank_.main_delays_.head();
    if (before.program == now.program) {
        run({now, read_main(now), input}, head);
    } else if (before.memory == now.memory) {
        Pass old{before, read_main(before), input};
        Rows lines = read_main(now);
        if (before.program->main_lengths != now.program->main_lengths) {
            lines = tap_crossfade_.with_difference(*before.program, old.lines, *now.program, lines,
                                                   fade);
        }
        run({now, lines, input}, head, &old, fade.in);
    } else {
        // What is ringing moves over to the new matrix, so the tail goes on.
        run_faded(now, fade.in, input, head);
        run_faded(before, fade.out, input, drained_.rows());
        block_size_.kernels->add(drained_.rows(), head, block_size_.frames);
    }
}

void TankCrossfade::run_faded(const CorrectedPath& path, const float* weight, Rows input,
                              Rows out) noexcept {
    block_size_.kernels->envelope(read_main(path), faded_lines_.rows(), weight, block_size_.frames);
    block_size_.kernels->envelope(input, faded_input_.rows(), weight, block_size_.frames);
    run({path, faded_lines_.rows(), faded_input_.rows()}, out);
}

void TankCrossfade::run(Pass now, Rows out, Pass* before, const float* weight) noexcept {
    const Rows old_result = old_result_.rows();
    const auto for_both = [&](const auto& action) {
        action(now);
        if (before != nullptr) action(*before);
    };
    // Gives `to` the blend of what `write` makes of each pass.
    const auto write_blend = [&](Rows to, const auto& write) {
        write(now, to);
        if (before == nullptr) return;
        write(*before, old_result);
        block_size_.kernels->blend(old_result, to, to, weight, block_size_.frames);
    };
    const auto run_segment = [&](std::size_t k, Pass& pass, Rows to) {
        tank_.scratch_.input = pass.input;
        pass.path.program->segments[k].run(pass.lines, to, tank_.scratch_);
    };

    Program& program = *now.path.program;
    if (program.input_delay) now.input = program.input_delay->pass(now.input);
    for_both([](Pass& pass) {
        pass.input = pass.path.corrections->apply(CorrectionGains::input, pass.input);
    });
    for (std::size_t k = 0; k < program.links.size(); ++k) {
        DelayBank& delays = (*now.path.memory)[k];
        const std::optional<AllpassLoop>& allpass = program.links[k].allpass;
        const std::size_t place = CorrectionGains::first_link + k;
        delays.advance();
        write_blend(allpass ? tank_.allpass_in_.rows() : delays.head(),
                    [&](Pass& pass, Rows to) { run_segment(k, pass, to); });
        Rows delayed = program.links[k].taps.read(delays);
        if (!allpass) {
            for_both(
                [&](Pass& pass) { pass.lines = pass.path.corrections->apply(place, delayed); });
            continue;
        }

        // Programs that share their memory have their allpasses in the same places.
        // NOLINTNEXTLINE(bugprone-unchecked-optional-access)
        const auto loop = [&](Pass& pass) -> auto& { return *pass.path.program->links[k].allpass; };
        if (allpass->has_filters || (before != nullptr && loop(*before).has_filters)) {
            write_blend(tank_.filtered_.rows(), [&](Pass& pass, Rows to) {
                loop(pass).filters.run(delayed, to, tank_.scratch_);
            });
            delayed = tank_.filtered_.rows();
        }
        // An allpass may read what it has only just written, so its losses carry the corrections.
        const Rows losses = faded_lines_.rows();
        write_blend(losses, [&](Pass& pass, Rows to) {
            copy(pass.path.corrections->apply(place, loop(pass).losses.rows()), to,
                 block_size_.frames);
        });
        const Rows passed = tank_.run_allpass(*allpass, delayed, losses, delays.head());
        for_both([&](Pass& pass) { pass.lines = passed; });
    }
    write_blend(out, [&](Pass& pass, Rows to) {
        run_segment(program.links.size(), pass, to);
        const Rows corrected = pass.path.corrections->apply(CorrectionGains::result, to);
        if (corrected.starts != to.starts) copy(corrected, to, block_size_.frames);
    });
    for_both([](Pass& pass) { pass.path.corrections->advance(); });
}

void TankCrossfade::blend_outputs(const CorrectedPath& before, const CorrectedPath& now, Fade fade,
                                  Rows output) noexcept {
    std::optional<DelayBank>& delays = tank_.output_delays_;
    const Rows mixed = delays ? delays->head() : output;
    now.program->output_gains.run(read_main(now), mixed, block_size_);
    before.program->output_gains.run(read_main(before), old_output_.rows(), block_size_);
    block_size_.kernels->blend(old_output_.rows(), mixed, mixed, fade.in, block_size_.frames);
    if (!delays) return;
    block_size_.kernels->blend(before.program->output_taps.read(*delays),
                               now.program->output_taps.read(*delays), output, fade.in,
                               block_size_.frames);
}

}  // namespace ffdn
