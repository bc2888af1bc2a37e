#include "core/engine/engine.hpp"

#include <algorithm>

#include "core/dsp/denormals.hpp"
#include "core/dsp/ticks.hpp"

namespace ffdn {
namespace {

/// +24 dBFS: room for any real signal, and far from overflow.
constexpr float loudest_input = 16;
constexpr double meter_fall_db_per_second = 40;
/// The limiter's lamp is a meter too: one that is lit above a tenth, so for one second.
constexpr double lamp_fall_db_per_second = 20;
constexpr float lamp_threshold = 0.1F;
/// −60 dBFS. A reverb that sends less has no part in what the limiter does.
constexpr float quietest_limited = 1e-3F;

}  // namespace

Engine::Engine(const Layout& layout, std::span<Exchange> exchanges, CueExchange& cues,
               BlockSize block_size)
    : layout_(layout),
      cues_(cues),
      block_size_(block_size),
      fades_(layout.sample_rate),
      input_(layout.input_channels),
      bus_(layout.output_channels, block_size),
      solo_bus_(layout.output_channels, block_size),
      input_meters_(layout.input_channels, block_seconds(), meter_fall_db_per_second),
      output_meters_(layout.reverbs.size(), block_seconds(), meter_fall_db_per_second),
      limiter_lamps_(layout.reverbs.size(), block_seconds(), lamp_fall_db_per_second),
      busy_ticks_(exchanges.size()) {
    fader_.follow(1, true, fades_, block_size.frames);
    for (std::size_t k = 0; k < exchanges.size(); ++k) {
        strips_.push_back(std::make_unique<Strip>(layout.reverbs[k], exchanges[k],
                                                  layout.sample_rate, block_size));
    }
    for (const std::vector<std::size_t>& numbers : linked_outputs(layout)) {
        output_groups_.push_back(
            {numbers, std::vector<Limiter::Channel>(numbers.size()), Limiter(layout.sample_rate)});
        for (std::size_t k = 0; k < layout.reverbs.size(); ++k) {
            if (std::ranges::count(numbers, layout.reverbs[k].outputs.front()) > 0)
                output_groups_.back().reverbs.push_back(k);
        }
    }
}

double Engine::block_seconds() const {
    return static_cast<double>(block_size_.frames) / layout_.sample_rate;
}

void Engine::process(const float* const* inputs, float* const* outputs,
                     std::size_t frames) noexcept {
    const FlushDenormals flush;
    for (std::size_t done = 0; done < frames;) {
        const std::size_t count = std::min(frames - done, block_size_.frames - position_);
        play(inputs, outputs, done, count);
        done += count;
        position_ += count;
        if (position_ == block_size_.frames) {
            position_ = 0;
            end_block();
        }
    }
    frames_.store(this->frames() + frames, std::memory_order_relaxed);
}

void Engine::play(const float* const* inputs, float* const* outputs, std::size_t offset,
                  std::size_t count) noexcept {
    for (std::size_t channel = 0; channel < layout_.input_channels; ++channel) {
        input_meters_.note(channel, block_size_.kernels->copy_within(inputs[channel] + offset,
                                                                     input_[channel] + position_,
                                                                     loudest_input, count));
    }
    for (const auto& strip : strips_) strip->play(input_.rows(), bus_, position_, count);
    for (OutputGroup& group : output_groups_) deliver(group, outputs, offset, count);
}

void Engine::deliver(OutputGroup& group, float* const* outputs, std::size_t offset,
                     std::size_t count) noexcept {
    for (std::size_t k = 0; k < group.numbers.size(); ++k) {
        Limiter::Channel& channel = group.channels[k];
        channel.in = bus_.take(group.numbers[k]);
        channel.out = outputs[group.numbers[k]] + offset;
        if (!layout_.limit)
            channel.peak = block_size_.kernels->copy_within(channel.in, channel.out, 1e9F, count);
    }
    if (layout_.limit) group.limiter.run(group.channels, count, *block_size_.kernels);
    meter(group, count);
    if (fader_.row().stays_at(1)) return;
    const float* weight = fader_.row().data() + position_;
    for (const Limiter::Channel& channel : group.channels) {
        for (std::size_t n = 0; n < count; ++n) channel.out[n] *= weight[n];
    }
}

void Engine::meter(const OutputGroup& group, std::size_t count) noexcept {
    for (const std::size_t reverb : group.reverbs) {
        float peak = 0;
        if (group.reverbs.size() == 1) {
            for (const Limiter::Channel& channel : group.channels)
                peak = std::max(peak, channel.peak);
        } else {
            peak = peak_alone(reverb, count) * group.limiter.gain();
            if (layout_.limit) peak = std::min(peak, 1.0F);
        }
        output_meters_.note(reverb, peak);
        if (group.limiter.is_holding() && peak > quietest_limited) limiter_lamps_.note(reverb, 1);
    }
}

float Engine::peak_alone(std::size_t reverb, std::size_t count) noexcept {
    strips_[reverb]->mix(input_.rows(), solo_bus_, position_, count);
    float peak = 0;
    for (const std::size_t channel : layout_.reverbs[reverb].outputs) {
        peak = std::max(
            peak, block_size_.kernels->copy_within(solo_bus_.take(channel), solo_[0], 1e9F, count));
    }
    return peak;
}

void Engine::end_block() noexcept {
    const bool is_timed = is_timed_.load(std::memory_order_relaxed);
    const std::uint64_t cue = cues_.released.load(std::memory_order_acquire);
    for (std::size_t k = 0; k < strips_.size(); ++k) {
        const std::int64_t start = is_timed ? ticks_now() : 0;
        strips_[k]->step(input_.rows(), input_meters_.block_peaks(), cue);
        if (is_timed) busy_ticks_[k].fetch_add(ticks_now() - start, std::memory_order_relaxed);
    }
    cues_.begun.store(cue, std::memory_order_release);
    input_meters_.end_block();
    output_meters_.end_block();
    limiter_lamps_.end_block();

    if (fader_.row().stays_at(0)) has_faded_.store(true, std::memory_order_relaxed);
    fader_.follow(is_asked_to_fade_.load(std::memory_order_relaxed) ? 0 : 1, false, fades_,
                  block_size_.frames);
}

Readout Engine::readout(std::size_t reverb) const {
    const ReverbLayout& channels = layout_.reverbs.at(reverb);
    const Exchange& exchange = strips_[reverb]->exchange();
    const MixGains ceilings = exchange.howl.ceilings();
    return {.level_in = input_meters_.highest(channels.inputs),
            .level_out = output_meters_.level(reverb),
            .limited = limiter_lamps_.level(reverb) > lamp_threshold,
            .ffm = strips_[reverb]->ffm(),
            .stages = strips_[reverb]->stages(),
            .busy_ticks = busy_ticks_[reverb].load(std::memory_order_relaxed),
            .howl_ceilings = ceilings,
            .howl_reduction_db =
                reduction_db(exchange.offer(cues_.begun.load()).gains.load(), ceilings),
            .howls = exchange.howl.howls()};
}

}  // namespace ffdn
