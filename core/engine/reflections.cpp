#include "core/engine/reflections.hpp"

#include <algorithm>

#include "core/network/validate.hpp"

namespace ffdn {

ReflectionProgram::ReflectionProgram(const ReflectionFilter& filter)
    : spreading(filter.spreading),
      losses{ChannelFilter(filter.losses[0], filter.spreading.size()),
             ChannelFilter(filter.losses[1], filter.spreading.size())},
      placing(filter.placing) {}

Reflections::Reflections(const Shape& shape, const StereoResponse* recorded, BlockSize block_size)
    : block_size_(block_size),
      outputs_(shape.outputs),
      // The second spreading's length is time for the filters to die away, or the convolver to.
      hidden_frames_(2 * shape.longest_spreading + shape.longest_placing),
      before_walls_(shape.inputs, shape.longest_spreading, block_size),
      bursts_(recorded != nullptr ? 2 : 2 * shape.inputs),
      after_walls_(bursts_.rows().count, shape.longest_placing, block_size),
      output_(round_up(shape.outputs, 2)),
      faded_(2 * std::max(shape.inputs, shape.outputs)) {
    if (recorded != nullptr) convolver_.emplace(*recorded, block_size);
}

void Reflections::change(const ReflectionSetup& before, const ReflectionSetup& now) noexcept {
    if (!now.reflections || now.reflections != before.reflections) return;
    if (before.program == now.program) return;
    for (std::size_t k = 0; k < 2; ++k)
        now.program->losses[k].take_state(before.program->losses[k]);
}

Rows Reflections::step(const ReflectionSetup* before, const ReflectionSetup* now, Fade fade,
                       const ReverbInput& feed) noexcept {
    const ReflectionSetup& to = now != nullptr ? *now : *before;
    const ReflectionSetup& from = before != nullptr ? *before : to;
    const std::size_t frames = block_size_.frames;
    send_.set(before != nullptr ? before->send : 0, to.send, fade, frames);

    const bool is_fed = feed.peak > 0 && !send_.stays_at(0);
    const std::size_t left = is_fed ? hidden_frames_ : frames_left_.load(std::memory_order_relaxed);
    if (left == 0) return {};
    frames_left_.store(left - std::min(left, frames), std::memory_order_relaxed);

    const Rows input = before_walls_.advance();
    block_size_.kernels->envelope(feed.rows, input, send_.data(), frames);
    read(before_walls_, from.program->spreading, to.program->spreading, fade, bursts_.rows());

    const Rows reflected = after_walls_.advance();
    if (convolver_) {
        convolver_->run(bursts_.rows(), reflected);
    } else {
        apply_losses(*to.program, reflected);
        if (from.program != to.program) {
            const Rows old = faded_.rows().first(reflected.count);
            apply_losses(*from.program, old);
            block_size_.kernels->blend(old, reflected, reflected, fade.in, frames);
        }
    }

    read(after_walls_, from.program->placing, to.program->placing, fade, output_.rows());
    const Rows output = output_.rows().first(outputs_);
    if (now == nullptr) block_size_.kernels->envelope(output, output, fade.out, frames);
    return output;
}

void Reflections::read(MultitapDelay& delay, SparseTaps& before, SparseTaps& now, Fade fade,
                       Rows out) noexcept {
    delay.read(now, out);
    if (&before == &now) return;
    const Rows old = faded_.rows().first(out.count);
    delay.read(before, old);
    block_size_.kernels->blend(old, out, out, fade.in, block_size_.frames);
}

void Reflections::apply_losses(ReflectionProgram& program, Rows out) noexcept {
    const std::size_t pairs = out.count / 2;
    std::array<float*, most_channels> from;
    std::array<float*, most_channels> to;
    for (std::size_t k = 0; k < 2; ++k) {
        for (std::size_t pair = 0; pair < pairs; ++pair) {
            from[pair] = bursts_[2 * pair + k];
            to[pair] = out[2 * pair + k];
        }
        program.losses[k].run({from.data(), pairs}, {to.data(), pairs}, block_size_);
    }
}

}  // namespace ffdn
