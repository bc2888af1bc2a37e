#include "core/engine/layer.hpp"

#include <cmath>

#include "core/engine/voice.hpp"

namespace ffdn {

Layer::Layer(std::size_t inputs, std::size_t outputs, double sample_rate, BlockSize block_size,
             const DynamicsSetup& first)
    : block_size_(block_size),
      block_seconds_(static_cast<float>(static_cast<double>(block_size.frames) / sample_rate)),
      fades_(sample_rate),
      input_(inputs),
      silence_(outputs),
      wet_before_(outputs),
      wet_now_(outputs),
      dynamics_(sample_rate, block_size, first) {}

void Layer::change(const LayerSetup& before, const LayerSetup& now) noexcept {
    now.tail.voice->change(before.tail, now.tail);
    Reflections::change(before.early, now.early);
    if (now.wet_chain != before.wet_chain) now.wet_chain->take_state(*before.wet_chain);
    if (is_silent_) dynamics_.rest(now.dynamics);
}

Rows Layer::step(const LayerSetup& before, const LayerSetup& now, Fade fade,
                 const ReverbInput& feed, bool is_cleared) noexcept {
    coming_energy_ = 0;
    if (is_cleared || now.added_decay_db_per_second > 0) {
        const float next =
            level() * std::pow(10.0F, now.added_decay_db_per_second * block_seconds_ / -20);
        level_.store(is_cleared || next < silence_level ? 0 : next, std::memory_order_relaxed);
    }
    output_gain_.follow(level(), is_empty_, fades_, block_size_.frames);
    if (output_gain_.row().stays_at(0)) {
        is_silent_ = true;
        return {};
    }

    Rows sum = tail_and_reflections(before, now, fade, share_of(feed, now.input));
    const bool are_all_asleep = sum.is_empty();
    if (are_all_asleep) {
        if (is_empty_) return {};
        sum = silence_.rows();
        clear(sum, block_size_.frames);
    }
    const Rows wet = run_wet_chain(before, now, fade, sum);

    const float residue = are_all_asleep ? hold_within(wet, 1e9F, block_size_) : 1;
    is_silent_ = residue <= silence_level;
    is_empty_ = residue == 0;
    if (is_silent_) {
        dynamics_.rest(now.dynamics);
    } else {
        // They hear all of the input, also while the layer gets none of it.
        dynamics_.run(wet, feed.peak, before.dynamics, now.dynamics,
                      fade.is_running() ? fade.in[0] : 1);
    }
    apply_gain(output_gain_.row(), wet, wet, block_size_);
    return wet;
}

ReverbInput Layer::share_of(const ReverbInput& feed, const InputFade& fade) noexcept {
    send_.follow(fade.gain_at(feed.frame), feed.follows_silence, fades_, block_size_.frames);
    return {apply_gain(send_.row(), feed.rows, input_.rows(), block_size_),
            send_.row().stays_at(0) ? 0 : feed.peak, feed.follows_silence, feed.frame};
}

Rows Layer::tail_and_reflections(const LayerSetup& before, const LayerSetup& now, Fade fade,
                                 const ReverbInput& feed) noexcept {
    Rows sum = now.tail.voice->step(before.tail, now.tail, fade, feed);
    late_.set(before.late, now.late, fade, block_size_.frames);
    apply_gain(late_, sum, sum, block_size_);

    Reflections* const current = now.early.reflections.get();
    Reflections* const old = before.early.reflections.get();
    if (current != nullptr) {
        add_to(sum, current->step(old == current ? &before.early : nullptr, &now.early, fade, feed),
               block_size_);
    }
    if (old != nullptr && old != current) {
        add_to(sum, old->step(&before.early, nullptr, fade, feed), block_size_);
    }
    return sum;
}

Rows Layer::run_wet_chain(const LayerSetup& before, const LayerSetup& now, Fade fade,
                          Rows sum) noexcept {
    if (before.wet_chain == now.wet_chain) {
        return now.wet_chain->run(sum, wet_now_.rows(), {block_size_});
    }
    const Rows wet = now.wet_chain->run(sum, wet_now_.rows(), {block_size_, fade});
    coming_energy_ = block_size_.kernels->energy(wet, block_size_.frames);
    const Rows blended = wet_before_.rows();
    block_size_.kernels->blend(before.wet_chain->run(sum, blended, {block_size_}), wet, blended,
                               fade.in, block_size_.frames);
    return blended;
}

}  // namespace ffdn
