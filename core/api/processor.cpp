#include "core/api/processor.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/design/main_delays.hpp"
#include "core/dsp/denormals.hpp"
#include "core/dsp/limiter.hpp"
#include "core/dsp/meters.hpp"
#include "core/engine/strip.hpp"
#include "core/planning/planner.hpp"

namespace ffdn {
namespace {

/// +24 dBFS: room for any real signal, and far from overflow.
constexpr float loudest_input = 16;
constexpr double meter_fall_db_per_second = 40;
/// The limiter's lamp is a meter too: one that is lit above a tenth, so for one second.
constexpr double lamp_fall_db_per_second = 20;
constexpr float lamp_threshold = 0.1F;

struct OutputGroup {
    std::vector<std::size_t> numbers;
    std::vector<Limiter::Channel> channels;
    Limiter limiter;
};

}  // namespace

struct Processor::Parts {
    Parts(const Layout& given, std::span<const Settings> settings)
        : layout(given),
          block_size(shortest_main_delay(layout.sample_rate)),
          fades(layout.sample_rate),
          exchanges(layout.reverbs.size()),
          planner(layout, settings, exchanges),
          input(layout.input_channels),
          bus(layout.output_channels, block_size),
          input_meters(layout.input_channels, block_seconds(), meter_fall_db_per_second),
          output_meters(layout.output_channels, block_seconds(), meter_fall_db_per_second),
          limiter_lamps(layout.output_channels, block_seconds(), lamp_fall_db_per_second) {
        for (std::size_t k = 0; k < exchanges.size(); ++k) {
            strips.push_back(std::make_unique<Strip>(layout.reverbs[k], exchanges[k], fades,
                                                     layout.sample_rate, block_size));
        }
        for (const std::vector<std::size_t>& numbers : linked_outputs(layout)) {
            output_groups.push_back({numbers, std::vector<Limiter::Channel>(numbers.size()),
                                     Limiter(layout.sample_rate)});
        }
    }

    [[nodiscard]] double block_seconds() const {
        return static_cast<double>(block_size.frames) / layout.sample_rate;
    }

    void play(const float* const* inputs, float* const* outputs, std::size_t offset,
              std::size_t count) noexcept;
    void deliver(OutputGroup& group, float* const* outputs, std::size_t offset,
                 std::size_t count) noexcept;
    void end_block() noexcept;

    Layout layout;
    BlockSize block_size;
    FadeTable fades;
    std::vector<Exchange> exchanges;
    Planner planner;
    std::vector<std::unique_ptr<Strip>> strips;

    RowBuffer input;
    Bus bus;
    std::vector<OutputGroup> output_groups;
    Meters input_meters;
    Meters output_meters;
    Meters limiter_lamps;
    /// Within the current block.
    std::size_t position = 0;
    std::atomic<std::uint64_t> frames{0};

    std::atomic<bool> is_asked_to_fade{false};
    std::atomic<bool> has_faded{false};
    std::optional<std::size_t> fade_position;
};

void Processor::Parts::play(const float* const* inputs, float* const* outputs, std::size_t offset,
                            std::size_t count) noexcept {
    for (std::size_t channel = 0; channel < layout.input_channels; ++channel) {
        input_meters.note(channel, block_size.kernels->copy_within(inputs[channel] + offset,
                                                                   input[channel] + position,
                                                                   loudest_input, count));
    }
    for (const auto& strip : strips) strip->play(input.rows(), bus, position, count);
    for (OutputGroup& group : output_groups) deliver(group, outputs, offset, count);
}

void Processor::Parts::deliver(OutputGroup& group, float* const* outputs, std::size_t offset,
                               std::size_t count) noexcept {
    for (std::size_t k = 0; k < group.numbers.size(); ++k) {
        Limiter::Channel& channel = group.channels[k];
        channel.in = bus.take(group.numbers[k]);
        channel.out = outputs[group.numbers[k]] + offset;
        if (!layout.limit)
            channel.peak = block_size.kernels->copy_within(channel.in, channel.out, 1e9F, count);
    }
    if (layout.limit) group.limiter.run(group.channels, count, *block_size.kernels);
    for (std::size_t k = 0; k < group.numbers.size(); ++k) {
        output_meters.note(group.numbers[k], group.channels[k].peak);
        if (group.limiter.is_holding()) limiter_lamps.note(group.numbers[k], 1);
        if (!fade_position) continue;
        const float* weight = fades.at(*fade_position).out + position;
        for (std::size_t n = 0; n < count; ++n) group.channels[k].out[n] *= weight[n];
    }
}

void Processor::Parts::end_block() noexcept {
    for (const auto& strip : strips) strip->step(input.rows(), input_meters.block_peaks());
    input_meters.end_block();
    output_meters.end_block();
    limiter_lamps.end_block();

    if (fade_position == fades.frames()) {
        has_faded.store(true, std::memory_order_relaxed);
    } else if (is_asked_to_fade.load(std::memory_order_relaxed)) {
        fade_position = fade_position ? *fade_position + block_size.frames : 0;
    }
}

Processor::Processor(const Layout& layout, std::span<const Settings> settings) {
    check(layout);
    if (settings.size() != layout.reverbs.size()) {
        throw std::invalid_argument("each reverb needs its settings");
    }
    parts_ = std::make_unique<Parts>(layout, settings);
}

Processor::~Processor() = default;

void Processor::process(const float* const* inputs, float* const* outputs,
                        std::size_t frames) noexcept FFDN_NONBLOCKING {
    const FlushDenormals flush;
    Parts& parts = *parts_;
    for (std::size_t done = 0; done < frames;) {
        const std::size_t count = std::min(frames - done, parts.block_size.frames - parts.position);
        parts.play(inputs, outputs, done, count);
        done += count;
        parts.position += count;
        if (parts.position == parts.block_size.frames) {
            parts.position = 0;
            parts.end_block();
        }
    }
    parts.frames.store(this->frames() + frames, std::memory_order_relaxed);
}

Planner& Processor::planner() { return parts_->planner; }

const Layout& Processor::layout() const { return parts_->layout; }

Readout Processor::readout(std::size_t reverb) const {
    const ReverbLayout& channels = parts_->layout.reverbs.at(reverb);
    return {.level_in = parts_->input_meters.highest(channels.inputs),
            .level_out = parts_->output_meters.highest(channels.outputs),
            .limited = parts_->limiter_lamps.highest(channels.outputs) > lamp_threshold,
            .ffm = parts_->strips[reverb]->ffm(),
            .stages = parts_->strips[reverb]->stages()};
}

std::uint64_t Processor::frames() const { return parts_->frames.load(std::memory_order_relaxed); }

void Processor::fade_out() { parts_->is_asked_to_fade.store(true, std::memory_order_relaxed); }

bool Processor::has_faded_out() const { return parts_->has_faded.load(std::memory_order_relaxed); }

}  // namespace ffdn
