#include "core/engine/layer.hpp"

#include "core/engine/voice.hpp"

namespace ffdn {
namespace {

const VoiceSetup* find_voice(const LayerSetup* layer, const VoiceSetup& like) noexcept {
    if (layer == nullptr) return nullptr;
    for (const VoiceSetup& setup : layer->voices) {
        if (setup.voice == like.voice) return &setup;
    }
    return nullptr;
}

}  // namespace

Layer::Layer(double sample_rate, std::size_t outputs, BlockSize block_size, const LayerSetup& first)
    : block_size_(block_size),
      silence_(outputs),
      wet_before_(outputs),
      wet_now_(outputs),
      transition_limiter_(sample_rate, outputs, block_size, first.transition),
      dynamics_(sample_rate, block_size, first.dynamics) {}

void Layer::change(const LayerSetup& before, const LayerSetup& now) noexcept {
    for (const VoiceSetup& setup : now.voices) {
        if (const VoiceSetup* old = find_voice(&before, setup)) setup.voice->change(*old, setup);
    }
    if (now.early.reflections && now.early.reflections == before.early.reflections) {
        Reflections::change(before.early, now.early);
    }
    if (now.wet_chain != before.wet_chain) now.wet_chain->take_state(*before.wet_chain);
    transition_limiter_.begin(now.transition);
    if (is_silent_) dynamics_.rest(now.dynamics);
}

Rows Layer::step(const LayerSetup* before, const LayerSetup* now, Fade fade,
                 const ReverbInput& feed) noexcept {
    if (now != nullptr) return play(before, *now, fade, feed);
    const Rows wet = play(before, *before, {}, feed);
    block_size_.kernels->envelope(wet, wet, fade.out, block_size_.frames);
    return wet;
}

Rows Layer::play(const LayerSetup* before, const LayerSetup& now, Fade fade,
                 const ReverbInput& feed) noexcept {
    Rows sum = with_reflections(tail(before, now, fade, feed), before, now, fade, feed);
    const bool are_all_asleep = sum.is_empty();
    if (are_all_asleep) {
        if (is_empty_) return {};
        sum = silence_.rows();
        clear(sum, block_size_.frames);
    }

    const LayerSetup& from = before != nullptr ? *before : now;
    const float impulse = feed.impulse ? impulse_level : 0;
    const Rows wet =
        run_wet_chain(from, now, fade, sum, (now.transition.takes_input ? feed.peak : 0) + impulse);

    const float residue = are_all_asleep ? hold_within(wet, 1e9F, block_size_) : 1;
    is_silent_ = residue <= silence_level;
    is_empty_ = residue == 0;
    if (is_silent_) {
        transition_limiter_.forget();
        dynamics_.rest(now.dynamics);
    } else {
        dynamics_.run(wet, (now.hears_input ? feed.peak : 0) + impulse, from.dynamics, now.dynamics,
                      fade.is_running() ? fade.in[0] : 1);
    }
    return wet;
}

Rows Layer::tail(const LayerSetup* before, const LayerSetup& now, Fade fade,
                 ReverbInput feed) noexcept {
    Rows sum;
    for (const VoiceSetup& setup : now.voices) {
        add_to(sum, setup.voice->step(find_voice(before, setup), &setup, fade, feed), block_size_);
        feed.impulse.reset();
    }
    if (before != nullptr && before != &now) {
        for (const VoiceSetup& setup : before->voices) {
            if (find_voice(&now, setup) != nullptr) continue;
            add_to(sum, setup.voice->step(&setup, nullptr, fade, feed), block_size_);
        }
    }

    late_.set(before != nullptr ? before->late : now.late, now.late, fade, block_size_.frames);
    if (!late_.stays_at(1))
        block_size_.kernels->envelope(sum, sum, late_.data(), block_size_.frames);
    return sum;
}

Rows Layer::with_reflections(Rows sum, const LayerSetup* before, const LayerSetup& now, Fade fade,
                             const ReverbInput& feed) noexcept {
    Reflections* const current = now.early.reflections.get();
    Reflections* const old = before != nullptr ? before->early.reflections.get() : nullptr;
    if (current != nullptr) {
        add_to(sum,
               current->step(old == current ? &before->early : nullptr, &now.early, fade, feed),
               block_size_);
    }
    if (old != nullptr && old != current) {
        add_to(sum, old->step(&before->early, nullptr, fade, feed), block_size_);
    }
    return sum;
}

Rows Layer::run_wet_chain(const LayerSetup& before, const LayerSetup& now, Fade fade, Rows sum,
                          float input_peak) noexcept {
    if (before.wet_chain == now.wet_chain) {
        return transition_limiter_.run(now.wet_chain->run(sum, wet_now_.rows(), {block_size_}), {},
                                       input_peak);
    }
    const Rows wet = now.wet_chain->run(sum, wet_now_.rows(), {block_size_, fade});
    const Rows blended = wet_before_.rows();
    block_size_.kernels->blend(before.wet_chain->run(sum, blended, {block_size_}), wet, blended,
                               fade.in, block_size_.frames);
    return transition_limiter_.run(blended, wet, input_peak);
}

}  // namespace ffdn
