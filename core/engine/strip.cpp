#include "core/engine/strip.hpp"

#include <algorithm>

namespace ffdn {
namespace {

const VoiceSetup* find_voice(const Scene& scene, const VoiceSetup& like) noexcept {
    for (const VoiceSetup& setup : scene.voices) {
        if (setup.voice == like.voice) return &setup;
    }
    return nullptr;
}

}  // namespace

Strip::Strip(const ReverbLayout& layout, Exchange& exchange, const FadeTable& fades,
             double sample_rate, BlockSize block_size)
    : layout_(layout),
      exchange_(exchange),
      fades_(fades),
      block_size_(block_size),
      input_rows_(layout.inputs.size()),
      before_(exchange.offered.load()),
      now_(before_),
      silence_(layout.outputs.size()),
      wet_before_(layout.outputs.size()),
      wet_now_(layout.outputs.size()),
      transition_limiter_(sample_rate, layout.outputs.size(), block_size, now_->transition),
      wet_(silence_.rows()),
      ffm_(now_->ffm),
      stages_(now_->stages) {
    dry_gain_.set(now_->dry, now_->dry, {}, block_size.frames);
    exchange.begun.store(now_);
    exchange.arrived.store(now_);
}

void Strip::play(Rows input, Bus& bus, std::size_t position, std::size_t frames) noexcept {
    const std::uint32_t asked = exchange_.impulses_asked.load(std::memory_order_acquire);
    if (asked != impulses_seen_ && !impulse_) {
        impulses_seen_ = asked;
        impulse_ = position;
    }

    const std::vector<std::size_t>& inputs = layout_.inputs;
    const std::vector<std::size_t>& outputs = layout_.outputs;
    if (!dry_gain_.stays_at(0)) {
        // The fewer channels take turns, so every input is heard and every output is fed.
        for (std::size_t k = 0; k < std::max(inputs.size(), outputs.size()); ++k) {
            bus.add(outputs[k % outputs.size()], input[inputs[k % inputs.size()]], dry_gain_,
                    position, frames);
        }
    }
    if (!wet_gain_.stays_at(0)) {
        for (std::size_t k = 0; k < outputs.size(); ++k) {
            bus.add(outputs[k], wet_[k], wet_gain_, position, frames);
        }
    }
}

void Strip::step(Rows input, std::span<const float> input_peaks) noexcept {
    const Scene* offered = exchange_.offered.load(std::memory_order_acquire);
    if (offered != now_) begin(*offered);
    const Fade fade = before_ != now_ ? fades_.at(fade_position_) : Fade{};
    const Fade wet_fade = wet_fades_ ? fade : Fade{};
    const Scene& fading_from = wet_fade.is_running() ? *before_ : *now_;

    float input_peak = 0;
    for (std::size_t k = 0; k < layout_.inputs.size(); ++k) {
        input_rows_[k] = input[layout_.inputs[k]];
        input_peak = std::max(input_peak, input_peaks[layout_.inputs[k]]);
    }
    VoiceInput feed{
        {input_rows_.data(), input_rows_.size()}, input_peak <= silence_level, impulse_};
    if (feed.is_silent || !now_->transition.takes_input) input_peak = 0;
    if (impulse_) input_peak += impulse_level;
    const Rows voices = sum_voices(fading_from, wet_fade, feed);
    wet_ = run_wet_chain(fading_from, wet_fade, voices.is_empty() ? silence_.rows() : voices,
                         input_peak);
    dry_gain_.set(before_->dry, now_->dry, fade, block_size_.frames);
    wet_gain_.set(before_->wet, now_->wet, wet_fade, block_size_.frames);
    is_silent_ = feed.is_silent && voices.is_empty() &&
                 hold_within(wet_, 1e9F, block_size_) <= silence_level;
    if (is_silent_) transition_limiter_.forget();

    impulse_.reset();
    exchange_.is_silent.store(is_silent_, std::memory_order_relaxed);
    exchange_.impulses_fed.store(impulses_seen_, std::memory_order_relaxed);
    exchange_.frames.store(exchange_.frames.load(std::memory_order_relaxed) + block_size_.frames,
                           std::memory_order_relaxed);
    if (!fade.is_running()) return;
    fade_position_ += block_size_.frames;
    if (fade_position_ == fades_.frames()) {
        // The old scene is about to be freed, and the next block may lie in one of its voices.
        if (wet_[0] != wet_now_[0]) copy(wet_, wet_now_.rows(), block_size_.frames);
        wet_ = wet_now_.rows();
        before_ = now_;
        exchange_.arrived.store(now_, std::memory_order_release);
    }
}

void Strip::begin(const Scene& scene) noexcept {
    bool is_cleared = true;
    for (const VoiceSetup& setup : scene.voices) {
        if (const VoiceSetup* before = find_voice(*now_, setup)) {
            setup.voice->change(*before, setup);
            is_cleared = false;
        }
    }
    if (is_cleared) transition_limiter_.forget();
    transition_limiter_.begin(scene.transition);
    if (scene.wet_chain != now_->wet_chain) scene.wet_chain->take_state(*now_->wet_chain);
    now_ = &scene;
    fade_position_ = 0;
    wet_fades_ = !is_silent_;
    ffm_.store(scene.ffm, std::memory_order_relaxed);
    stages_.store(scene.stages, std::memory_order_relaxed);
    exchange_.begun.store(now_, std::memory_order_release);
}

Rows Strip::sum_voices(const Scene& before, Fade fade, VoiceInput& feed) noexcept {
    Rows sum;
    const auto add = [&](Voice& voice, const VoiceSetup* from, const VoiceSetup* to) {
        const Rows output = voice.step(from, to, fade, feed);
        if (sum.is_empty()) {
            sum = output;
        } else {
            block_size_.kernels->add(output, sum, block_size_.frames);
        }
        feed.impulse.reset();
    };
    for (const VoiceSetup& setup : now_->voices)
        add(*setup.voice, find_voice(before, setup), &setup);
    if (fade.is_running()) {
        for (const VoiceSetup& setup : before.voices) {
            if (find_voice(*now_, setup) == nullptr) add(*setup.voice, &setup, nullptr);
        }
    }
    return sum;
}

Rows Strip::run_wet_chain(const Scene& before, Fade fade, Rows tail, float input_peak) noexcept {
    const WetContext context{block_size_, input_peak};
    const Rows wet = now_->wet_chain->run(tail, wet_now_.rows(), context);
    if (before.wet_chain == now_->wet_chain) return transition_limiter_.run(wet, {}, input_peak);
    const Rows blended = wet_before_.rows();
    block_size_.kernels->blend(before.wet_chain->run(tail, blended, context), wet, blended, fade.in,
                               block_size_.frames);
    return transition_limiter_.run(blended, wet, input_peak);
}

}  // namespace ffdn
