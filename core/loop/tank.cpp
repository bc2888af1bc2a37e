#include "core/loop/tank.hpp"

#include <algorithm>

namespace ffdn {

Tank::Tank(const Network& network, std::span<const int> longest_delays, BlockSize block_size)
    : block_size_(block_size),
      main_delays_(longest_delays, block_size),
      lfo_(network.lines() / 2, block_size),
      buffers_{RowBuffer(network.lines()), RowBuffer(network.lines())},
      allpass_in_(network.lines()),
      allpass_out_(network.lines()),
      filtered_(network.lines()),
      scratch_{block_size, {}, &lfo_, {buffers_[0].rows(), buffers_[1].rows()}} {
    if (!network.output_delays.empty()) output_delays_.emplace(network.output_delays, block_size);
}

void Tank::step(const FeedbackPath& path, Rows input, Rows output) noexcept {
    Program& program = *path.program;
    if (program.modulation.depth > 0) lfo_.advance(program.modulation.radians_per_sample);
    feed_back(path, program.main_taps.read(main_delays_), input);
    advance();  // The taps move on by a block, so they now give the next block's output.
    tap_outputs(program, program.main_taps.read(main_delays_), output);
}

/// The feedback matrix A(z): mix, delay, mix, delay and so on, and then into the main delays. The
/// input joins in one of the segments.
void Tank::feed_back(const FeedbackPath& path, Rows lines, Rows input) noexcept {
    Program& program = *path.program;
    scratch_.input = program.input_delay ? program.input_delay->pass(input) : input;
    for (std::size_t k = 0; k < program.links.size(); ++k) {
        DelayBank& delays = (*path.memory)[k];
        auto& [taps, allpass] = program.links[k];
        delays.advance();
        program.segments[k].run(lines, allpass ? allpass_in_.rows() : delays.head(), scratch_);
        lines = taps.read(delays);
        if (!allpass) continue;
        if (allpass->has_filters) {
            allpass->filters.run(lines, filtered_.rows(), scratch_);
            lines = filtered_.rows();
        }
        lines = run_allpass(*allpass, lines, allpass->losses.rows(), delays.head());
    }
    program.segments.back().run(lines, main_delays_.head(), scratch_);
}

Rows Tank::run_allpass(const AllpassLoop& loop, Rows delayed, Rows losses, Rows inner) noexcept {
    for (std::size_t line = 0; line < inner.count; ++line) {
        block_size_.kernels->allpass(allpass_in_[line], allpass_out_[line], inner[line],
                                     delayed[line], loop.gains[line], losses[line],
                                     block_size_.frames);
    }
    return allpass_out_.rows();
}

void Tank::advance() noexcept {
    if (flush_frames_ > 0) {
        clear(main_delays_.head(), block_size_.frames);
        flush_frames_ -= std::min(flush_frames_, block_size_.frames);
    }
    main_delays_.advance();
    if (output_delays_) output_delays_->advance();
}

void Tank::tap_outputs(Program& program, Rows lines, Rows output) noexcept {
    program.output_gains.run(lines, output_delays_ ? output_delays_->head() : output, block_size_);
    if (output_delays_) copy(program.output_taps.read(*output_delays_), output, block_size_.frames);
}

}  // namespace ffdn
