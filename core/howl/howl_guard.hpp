// Stops a reverb that feeds back through a microphone. Built off the audio thread, used on it.
//
//     listen ─ growth or a wash ─ dip ─ unsure ─ mute, four times ─ howl ─ drain ─ listen
//          └── it clips, or stays at one level ────┘
//
// A howl lowers the ceiling on the gain, which then creeps back up. The dry sound is left alone,
// unless it howls by itself, as it can with `bypass`.
#pragma once

#include <variant>

#include "core/howl/gain_ceilings.hpp"
#include "core/howl/howl_detector.hpp"
#include "core/howl/howl_exchange.hpp"

namespace ffdn {

class HowlGuard {
public:
    struct Block {
        Rows input;
        float input_peak = 0;
        /// Before its gain.
        Rows wet;
        /// As they were asked for.
        MixGains gains;
        /// False while `mute`, `bypass` or `freeze` keeps the input from the reverb.
        bool feeds_reverb = true;
    };

    HowlGuard(double sample_rate, std::size_t inputs, BlockSize block_size, HowlExchange& exchange);

    /// Call it before each block. Gives the gains to play with, for those that were asked for.
    [[nodiscard]] MixGains gains(MixGains asked, bool is_wanted) noexcept {
        is_on_ = is_wanted && exchange_.is_on();
        return is_on_ ? guarded(asked) : asked;
    }
    [[nodiscard]] bool is_on() const noexcept { return is_on_; }
    /// Call it after each block, while the guard is on.
    void step(const Block& block) noexcept;

private:
    struct Listening {};
    /// Muted, until the howl that the reverb still holds has died away.
    struct Draining {
        FallTimer tail;
    };

    [[nodiscard]] MixGains ceilings() const noexcept { return ceilings_.gains(); }
    MixGains guarded(MixGains asked) noexcept;
    void restart(MixGains ceilings) noexcept;
    void end_hop(const Block& block) noexcept;
    void listen(const Block& block) noexcept;
    void start_muting(float patience_seconds) noexcept;
    void follow_mutes(MuteProbe& probe, const Block& block) noexcept;
    void drain(Draining& draining) noexcept;
    [[nodiscard]] bool dry_may_howl(const Block& block) const noexcept;
    [[nodiscard]] float clipping_patience() const noexcept;
    [[nodiscard]] float suspect_power() const noexcept;

    HowlExchange& exchange_;
    bool is_on_ = false;
    BlockSize block_size_;
    InputSpectrum spectrum_;
    float hop_seconds_;
    HowlDetector detector_;
    /// The input's power after each of two smoothers, which take out the beats of a chord.
    float smoothing_;
    std::array<float, 2> input_power_{};
    HowlLevels levels_;

    std::variant<Listening, DipProbe, MuteProbe, Draining> state_;
    Symptom symptom_ = Symptom::none;
    Spectrum weights_{};
    std::size_t earlier_falls_ = 0;
    float seconds_since_probe_ = 0;
    bool probes_dry_ = false;
    MixGains probe_gains_{1, 1};
    /// The lowest that the gains have been since the detector's trust was last withdrawn.
    MixGains trusted_gains_{};

    GainCeilings ceilings_;
};

}  // namespace ffdn
