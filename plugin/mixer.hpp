// The plug-in's gains, which follow their controls at once and never wait for the worker. The dry
// sound passes the processor by, so nothing limits it. Built elsewhere, and run on the audio
// thread.
//
//     input ─┬─ send ─ processor ─ wet gain ─ limiter ─┬─ output
//            └─────────────── dry gain ────────────────┘
#pragma once

#include <array>
#include <span>

#include "core/api/processor.hpp"
#include "core/dsp/limiter.hpp"
#include "plugin/ports.hpp"

namespace ffdn::plugin {

/// What the processor plays, so that the mixer can do the rest.
Settings only_wet(Settings settings);

class Mixer {
public:
    static constexpr std::size_t longest_piece = 256;

    explicit Mixer(double sample_rate);

    /// The places in `controls()` of those that only the mixer reads.
    [[nodiscard]] std::span<const std::size_t> own_controls() const noexcept { return places_; }

    /// With `starts`, nothing has been played that could click, and the gains jump.
    void follow(const ControlValues& values, bool is_enabled, bool starts) noexcept;

    /// Any output may be any input's buffer. With no processor, only the dry sound plays.
    void play(Processor* processor, const std::array<const float*, audio_outputs>& inputs,
              const std::array<float*, audio_outputs>& outputs, std::size_t frames) noexcept;

    /// The host's bypass has faded the reverb out.
    [[nodiscard]] bool is_off() const noexcept { return !is_enabled_ && wet_.rests_at(0); }

private:
    using Row = std::array<float, longest_piece>;

    /// Follows its target one crossfade at a time, as the engine's gains do, but from any frame.
    struct Gain {
        float target = 0;
        float from = 0;
        float to = 0;
        std::size_t frames_left = 0;

        [[nodiscard]] bool rests_at(float gain) const noexcept {
            return frames_left == 0 && to == gain;
        }
        void fill(Row& row, std::size_t frames, std::size_t fade_frames) noexcept;
    };

    void set_targets() noexcept;

    std::array<std::size_t, 5> places_;
    /// In the same order.
    std::array<float, 5> values_{};
    const Parameter& gain_parameter_;
    bool is_enabled_ = true;

    double sample_rate_;
    std::size_t fade_frames_;
    const Kernels& kernels_;
    Gain send_;
    Gain wet_;
    Gain dry_;
    Limiter limiter_;
};

}  // namespace ffdn::plugin
