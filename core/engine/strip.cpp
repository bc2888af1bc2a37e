#include "core/engine/strip.hpp"

#include <algorithm>
#include <utility>

#include "core/engine/layer.hpp"

namespace ffdn {
namespace {

/// The test impulse: −20 dBFS.
constexpr float impulse_level = 0.1F;

const LayerSetup* find_layer(const StripSetup& strip, const LayerSetup& like) noexcept {
    for (const LayerSetup& setup : strip.layers) {
        if (setup.layer == like.layer) return &setup;
    }
    return nullptr;
}

/// All layers turn as one, since two alike that stood at different angles would cancel. So the
/// rate follows their shares of the input.
double rotation_hz(const StripSetup& strip, std::uint64_t frame) noexcept {
    double hz = 0;
    for (const LayerSetup& setup : strip.layers) {
        if (setup.output_rotation_hz > 0)
            hz += setup.output_rotation_hz * setup.input.share_at(frame);
    }
    return hz;
}

}  // namespace

Strip::Strip(const ReverbLayout& layout, Exchange& exchange, double sample_rate,
             BlockSize block_size)
    : layout_(layout),
      exchange_(exchange),
      fades_(sample_rate),
      block_size_(block_size),
      input_rows_(layout.inputs.size()),
      input_(layout.inputs.size()),
      before_(exchange.offer(0).setup.load()),
      now_(before_),
      silence_(layout.outputs.size()),
      kept_(layout.outputs.size()),
      wet_(silence_.rows()),
      dry_(dry_paths(layout)),
      transition_limiter_(sample_rate, layout.outputs.size(), block_size, now_->transition),
      // An ambisonic reverb's channels are no loudspeakers, so it has none to turn.
      rotation_(layout.layout == OutputLayout::ambisonic ? 0 : layout.outputs.size(), sample_rate,
                block_size),
      ffm_(now_->ffm),
      stages_(now_->stages),
      howl_guard_(sample_rate, layout.inputs.size(), block_size, exchange.howl) {
    follow_gains(exchange.offer(0), true);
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
    mix(input, bus, position, frames);
}

void Strip::mix(Rows input, Bus& bus, std::size_t position, std::size_t frames) const noexcept {
    if (!dry_.front().gain.row().stays_at(0)) {
        for (const DryPath& path : dry_) {
            bus.add(path.output, input[path.input], path.gain.row(), position, frames);
        }
    }
    if (!wet_gain_.row().stays_at(0)) {
        for (std::size_t k = 0; k < layout_.outputs.size(); ++k) {
            bus.add(layout_.outputs[k], wet_[k], wet_gain_.row(), position, frames);
        }
    }
}

void Strip::step(Rows input, std::span<const float> input_peaks, std::uint64_t cue) noexcept {
    const Offer& offer = exchange_.offer(cue);
    const StripSetup* offered = offer.setup.load(std::memory_order_acquire);
    const bool is_closing = follow_gains(offer, false);
    // Layers that are built after a panic must not catch the last of the input as it fades out.
    if (offered != now_ && (!is_closing || offered->clears == now_->clears)) begin(*offered);
    const Fade fade = before_ != now_ ? fades_.at(fade_position_) : Fade{};
    const Fade wet_fade = wet_fades_ ? fade : Fade{};

    const float peak = pick_input(input, input_peaks);
    const ReverbInput feed = take_input(peak);
    wet_ = sum_layers(wet_fade.is_running() ? *before_ : *now_, wet_fade, feed);
    if (howl_guard_.is_on()) {
        howl_guard_.step({{input_rows_.data(), input_rows_.size()},
                          peak,
                          wet_,
                          offer.gains.load(std::memory_order_relaxed),
                          !send_.row().stays_at(0) && now_->transition.takes_input});
    }

    exchange_.is_silent.store(is_silent_, std::memory_order_relaxed);
    exchange_.impulses_fed.store(impulses_seen_, std::memory_order_relaxed);
    exchange_.frames.store(feed.frame + block_size_.frames, std::memory_order_relaxed);

    if (!fade.is_running()) return;
    fade_position_ += block_size_.frames;
    if (fade_position_ == fades_.frames()) {
        // The old setup is about to be freed, and the next block may lie in one of its parts.
        copy(wet_, kept_.rows(), block_size_.frames);
        wet_ = kept_.rows();
        before_ = now_;
        exchange_.arrived.store(now_, std::memory_order_release);
    }
}

void Strip::begin(const StripSetup& strip) noexcept {
    for (const LayerSetup& setup : strip.layers) {
        if (const LayerSetup* before = find_layer(*now_, setup))
            setup.layer->change(*before, setup);
    }
    transition_limiter_.begin(strip.transition);
    now_ = &strip;
    fade_position_ = 0;
    wet_fades_ = !is_silent_;
    ffm_.store(strip.ffm, std::memory_order_relaxed);
    stages_.store(strip.stages, std::memory_order_relaxed);
    exchange_.begun.store(now_, std::memory_order_release);
}

/// Returns whether the input is being shut, and still lets something through.
bool Strip::follow_gains(const Offer& offer, bool is_first_block) noexcept {
    const std::uint64_t asked = offer.gains_asked.load(std::memory_order_acquire);
    const MixGains wanted = offer.gains.load(std::memory_order_relaxed);
    const MixGains gains =
        howl_guard_.gains(wanted, offer.is_guarded.load(std::memory_order_relaxed));
    const bool is_open = offer.is_open.load(std::memory_order_relaxed);
    bool is_moving = false;
    const auto follow = [&](SmoothedGain& gain, float target, bool may_jump, std::uint64_t& begun) {
        if (gain.follow(target, may_jump, fades_, block_size_.frames)) begun = asked;
        is_moving = is_moving || gain.is_moving();
    };
    for (DryPath& path : dry_) {
        follow(path.gain, path.weight * gains.dry, is_first_block, gains_begun_[0]);
    }
    follow(wet_gain_, gains.wet, is_silent_, gains_begun_[1]);
    follow(send_, is_open ? 1 : 0, is_silent_, gains_begun_[2]);
    const std::uint64_t begun = std::ranges::min(gains_begun_);
    exchange_.gains_begun.store(begun, std::memory_order_relaxed);
    // Gains that the howl guard holds down may never come to rest.
    if (!is_moving || gains != wanted)
        exchange_.gains_arrived.store(begun, std::memory_order_relaxed);
    return !is_open && !send_.row().stays_at(0);
}

/// Points `input_rows_` at this reverb's channels, and returns their peak.
float Strip::pick_input(Rows input, std::span<const float> input_peaks) noexcept {
    float peak = 0;
    for (std::size_t k = 0; k < layout_.inputs.size(); ++k) {
        input_rows_[k] = input[layout_.inputs[k]];
        peak = std::max(peak, input_peaks[layout_.inputs[k]]);
    }
    return peak;
}

/// Also sets `is_silent_` by what comes in.
ReverbInput Strip::take_input(float peak) noexcept {
    ReverbInput feed{.rows = {input_rows_.data(), input_rows_.size()},
                     .follows_silence = std::exchange(is_silent_, peak <= silence_level),
                     .frame = exchange_.frames.load(std::memory_order_relaxed)};
    if (!is_silent_ && !send_.row().stays_at(0)) feed.peak = peak;
    if (send_.row().stays_at(1) && !impulse_) return feed;

    block_size_.kernels->envelope(feed.rows, input_.rows(), send_.row().data(), block_size_.frames);
    feed.rows = input_.rows();
    if (const auto position = std::exchange(impulse_, std::nullopt)) {
        for (std::size_t k = 0; k < feed.rows.count; ++k) feed.rows[k][*position] += impulse_level;
        feed.peak += impulse_level;
    }
    return feed;
}

/// Also takes back `is_silent_` if a layer rings.
Rows Strip::sum_layers(const StripSetup& before, Fade fade, const ReverbInput& feed) noexcept {
    Rows sum;
    float coming_energy = 0;
    bool is_ringing = false;
    const bool is_cleared = exchange_.clears.load(std::memory_order_relaxed) > now_->clears;
    const auto step = [&](const LayerSetup& from, const LayerSetup& to) {
        const Rows wet = to.layer->step(from, to, fade, feed, is_cleared);
        coming_energy += to.layer->coming_energy();
        is_ringing = is_ringing || !to.layer->is_silent();
        return wet;
    };
    for (const LayerSetup& setup : now_->layers) {
        const LayerSetup* old = find_layer(before, setup);
        add_to(sum, step(old != nullptr ? *old : setup, setup), block_size_);
    }
    for (const LayerSetup& setup : before.layers) {
        if (find_layer(*now_, setup) != nullptr) continue;
        const Rows leaving = step(setup, setup);
        block_size_.kernels->envelope(leaving, leaving, fade.out, block_size_.frames);
        add_to(sum, leaving, block_size_);
    }

    const double hz = rotation_hz(*now_, feed.frame);
    if (feed.follows_silence || !is_ringing) rotation_.restart(hz);
    if (!sum.is_empty()) rotation_.run(sum, hz);

    is_silent_ = is_silent_ && !is_ringing;
    if (!is_ringing) transition_limiter_.forget(true);
    return sum.is_empty() ? silence_.rows()
                          : transition_limiter_.run(sum, coming_energy, feed.peak);
}

}  // namespace ffdn
