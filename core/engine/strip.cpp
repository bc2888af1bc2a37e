#include "core/engine/strip.hpp"

#include <algorithm>

#include "core/engine/layer.hpp"

namespace ffdn {
namespace {

const LayerSetup* find_layer(const Scene& scene, const LayerSetup& like) noexcept {
    for (const LayerSetup& setup : scene.layers) {
        if (setup.layer == like.layer) return &setup;
    }
    return nullptr;
}

}  // namespace

Strip::Strip(const ReverbLayout& layout, Exchange& exchange, const FadeTable& fades,
             BlockSize block_size)
    : layout_(layout),
      exchange_(exchange),
      fades_(fades),
      block_size_(block_size),
      input_rows_(layout.inputs.size()),
      before_(exchange.offered.load()),
      now_(before_),
      silence_(layout.outputs.size()),
      kept_(layout.outputs.size()),
      wet_(silence_.rows()),
      dry_(dry_paths(layout)),
      ffm_(now_->ffm),
      stages_(now_->stages) {
    set_dry_gains({});
    exchange.begun.store(now_);
    exchange.arrived.store(now_);
}

std::vector<Strip::DryPath> Strip::dry_paths(const ReverbLayout& layout) {
    const std::vector<std::size_t>& inputs = layout.inputs;
    const std::vector<std::size_t>& outputs = layout.outputs;
    std::vector<DryPath> paths;
    if (layout.layout == OutputLayout::decorrelated) {
        // The fewer channels take turns, so every input is heard and every output is fed.
        for (std::size_t k = 0; k < std::max(inputs.size(), outputs.size()); ++k) {
            paths.push_back({inputs[k % inputs.size()], outputs[k % outputs.size()], 1});
        }
        return paths;
    }

    const std::array gains = ambisonic_gains(straight_ahead);
    for (std::size_t k = 0; k < outputs.size(); ++k) {
        const auto weight = static_cast<float>(gains[k] / static_cast<double>(inputs.size()));
        for (const std::size_t input : inputs) {
            if (weight != 0) paths.push_back({input, outputs[k], weight});
        }
    }
    return paths;
}

void Strip::play(Rows input, Bus& bus, std::size_t position, std::size_t frames) noexcept {
    const std::uint32_t asked = exchange_.impulses_asked.load(std::memory_order_acquire);
    if (asked != impulses_seen_ && !impulse_) {
        impulses_seen_ = asked;
        impulse_ = position;
    }

    if (!dry_.front().gain.stays_at(0)) {
        for (const DryPath& path : dry_) {
            bus.add(path.output, input[path.input], path.gain, position, frames);
        }
    }
    if (!wet_gain_.stays_at(0)) {
        for (std::size_t k = 0; k < layout_.outputs.size(); ++k) {
            bus.add(layout_.outputs[k], wet_[k], wet_gain_, position, frames);
        }
    }
}

void Strip::step(Rows input, std::span<const float> input_peaks) noexcept {
    const Scene* offered = exchange_.offered.load(std::memory_order_acquire);
    if (offered != now_) begin(*offered);
    const Fade fade = before_ != now_ ? fades_.at(fade_position_) : Fade{};
    const Fade wet_fade = wet_fades_ ? fade : Fade{};

    float peak = 0;
    for (std::size_t k = 0; k < layout_.inputs.size(); ++k) {
        input_rows_[k] = input[layout_.inputs[k]];
        peak = std::max(peak, input_peaks[layout_.inputs[k]]);
    }
    is_silent_ = peak <= silence_level;
    const ReverbInput feed{
        {input_rows_.data(), input_rows_.size()}, is_silent_ ? 0 : peak, is_silent_, impulse_};

    wet_ = sum_layers(wet_fade.is_running() ? *before_ : *now_, wet_fade, feed);
    set_dry_gains(fade);
    wet_gain_.set(before_->wet, now_->wet, wet_fade, block_size_.frames);

    impulse_.reset();
    exchange_.is_silent.store(is_silent_, std::memory_order_relaxed);
    exchange_.impulses_fed.store(impulses_seen_, std::memory_order_relaxed);
    exchange_.frames.store(exchange_.frames.load(std::memory_order_relaxed) + block_size_.frames,
                           std::memory_order_relaxed);

    if (!fade.is_running()) return;
    fade_position_ += block_size_.frames;
    if (fade_position_ == fades_.frames()) {
        // The old scene is about to be freed, and the next block may lie in one of its parts.
        copy(wet_, kept_.rows(), block_size_.frames);
        wet_ = kept_.rows();
        before_ = now_;
        exchange_.arrived.store(now_, std::memory_order_release);
    }
}

void Strip::begin(const Scene& scene) noexcept {
    for (const LayerSetup& setup : scene.layers) {
        if (const LayerSetup* before = find_layer(*now_, setup))
            setup.layer->change(*before, setup);
    }
    now_ = &scene;
    fade_position_ = 0;
    wet_fades_ = !is_silent_;
    ffm_.store(scene.ffm, std::memory_order_relaxed);
    stages_.store(scene.stages, std::memory_order_relaxed);
    exchange_.begun.store(now_, std::memory_order_release);
}

void Strip::set_dry_gains(Fade fade) noexcept {
    for (DryPath& path : dry_) {
        path.gain.set(path.weight * before_->dry, path.weight * now_->dry, fade,
                      block_size_.frames);
    }
}

/// Also takes back `is_silent_` if a layer rings.
Rows Strip::sum_layers(const Scene& before, Fade fade, ReverbInput feed) noexcept {
    Rows sum;
    const auto add = [&](Layer& layer, const LayerSetup* from, const LayerSetup* to) {
        add_to(sum, layer.step(from, to, fade, feed), block_size_);
        is_silent_ = is_silent_ && layer.is_silent();
        feed.impulse.reset();
    };
    for (const LayerSetup& setup : now_->layers)
        add(*setup.layer, find_layer(before, setup), &setup);
    if (fade.is_running()) {
        for (const LayerSetup& setup : before.layers) {
            if (find_layer(*now_, setup) == nullptr) add(*setup.layer, &setup, nullptr);
        }
    }
    return sum.is_empty() ? silence_.rows() : sum;
}

}  // namespace ffdn
