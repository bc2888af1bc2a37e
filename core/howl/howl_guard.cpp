#include "core/howl/howl_guard.hpp"

#include <cmath>

namespace ffdn {
namespace {

constexpr float smoothing_seconds = 0.015F;

/// How long the falls of a spoilt probe count towards the next.
constexpr float remembered_seconds = 20;
/// 3 dB more gain makes it another loop.
constexpr float untrusted_rise = 1.41F;

/// The first mute may last longer where a howl is likely, and longer still if the input clips,
/// because the room has to die away a good deal before that shows.
constexpr float usual_patience_seconds = 0.15F;
constexpr float clipped_patience_seconds = 0.75F;
/// A mute of the dry sound is hard to miss. So it must be above −26 dBFS while something clips, and
/// above −10 dBFS if it is only steady.
constexpr float clipping_dry_peak = 0.05F;
constexpr float steady_dry_peak = 0.3F;
/// Draining ends at −70 dBFS, or once the reverb has got no quieter for a second.
constexpr float drained_peak = 3e-4F;
constexpr float draining_seconds = 1;

}  // namespace

HowlGuard::HowlGuard(double sample_rate, std::size_t inputs, BlockSize block_size,
                     HowlExchange& exchange)
    : exchange_(exchange),
      block_size_(block_size),
      spectrum_(sample_rate, inputs, block_size),
      hop_seconds_(spectrum_.hop_seconds()),
      detector_(hop_seconds_),
      smoothing_(1 - std::exp(static_cast<float>(block_size.frames) /
                              static_cast<float>(-sample_rate * smoothing_seconds))) {}

MixGains HowlGuard::guarded(MixGains asked) noexcept {
    if (MixGains given = exchange_.given_.load(); given != MixGains{}) {
        restart(given);
        // If newer ones have come meanwhile, they are taken before the next block.
        exchange_.given_.compare_exchange_strong(given, {});
    }
    const MixGains held = held_under(asked, ceilings());
    return {held.dry * probe_gains_.dry, held.wet * probe_gains_.wet};
}

void HowlGuard::restart(MixGains ceilings) noexcept {
    spectrum_.forget();
    detector_.forget();
    input_power_ = {};
    levels_ = {};
    state_ = Listening{};
    probe_gains_ = {1, 1};
    earlier_falls_ = 0;
    ceilings_ = GainCeilings(ceilings);
    exchange_.learnt_.store(ceilings);
}

void HowlGuard::step(const Block& block) noexcept {
    const Kernels& kernels = *block_size_.kernels;
    const MixGains gains = held_under(block.gains, ceilings());
    input_power_[0] +=
        smoothing_ * (kernels.energy(block.input, block_size_.frames) - input_power_[0]);
    input_power_[1] += smoothing_ * (input_power_[0] - input_power_[1]);
    levels_.input_peak = std::max(levels_.input_peak, block.input_peak);
    levels_.wet_power += kernels.energy(block.wet, block_size_.frames);
    levels_.output_peak = std::max({levels_.output_peak, gains.dry * block.input_peak,
                                    gains.wet * kernels.peak(block.wet, block_size_.frames)});
    if (!spectrum_.add(block.input)) return;
    levels_.input_power = input_power_[1];
    end_hop(block);
    levels_ = {};
}

void HowlGuard::end_hop(const Block& block) noexcept {
    detector_.follow(levels_);
    seconds_since_probe_ += hop_seconds_;
    if (seconds_since_probe_ > remembered_seconds) earlier_falls_ = 0;
    const MixGains open{block.gains.dry, block.feeds_reverb ? block.gains.wet : 0};
    if (open.dry > untrusted_rise * trusted_gains_.dry ||
        open.wet > untrusted_rise * trusted_gains_.wet) {
        detector_.distrust();
        trusted_gains_ = open;
    }
    trusted_gains_ = held_under(open, trusted_gains_);
    // A night of `mute` says nothing about the room.
    if (open != MixGains{}) ceilings_.elapse(hop_seconds_);
    exchange_.learnt_.store(ceilings(), std::memory_order_relaxed);

    if (auto* draining = std::get_if<Draining>(&state_)) {
        drain(*draining);
    } else if (!std::holds_alternative<Listening>(state_) && open.wet == 0 && !probes_dry_) {
        // A tail that takes no input follows a probe too, and is no howl.
        state_ = Listening{};
    } else if (auto* probe = std::get_if<MuteProbe>(&state_)) {
        follow_mutes(*probe, block);
    } else {
        listen(block);
    }

    float gain = std::holds_alternative<Draining>(state_) ? 0 : 1;
    if (const auto* probe = std::get_if<DipProbe>(&state_)) gain = probe->gain();
    if (const auto* probe = std::get_if<MuteProbe>(&state_)) gain = probe->gain();
    probe_gains_ = {probes_dry_ ? gain : 1, gain};
}

void HowlGuard::listen(const Block& block) noexcept {
    const Symptom symptom = detector_.examine(levels_, spectrum_.powers());
    const bool wet_may_howl = block.feeds_reverb && block.gains.wet > 0;
    const float patience = ceilings() == no_ceilings ? 0 : usual_patience_seconds;

    if (auto* probe = std::get_if<DipProbe>(&state_);
        probe != nullptr && symptom != Symptom::clipping) {
        const Verdict verdict = probe->step(levels_.input_power);
        if (verdict == Verdict::unsure) start_muting(patience);
        if (verdict != Verdict::music) return;
        detector_.note_smooth_swell();
        state_ = Listening{};
        return;
    }
    if (symptom == Symptom::none) return;

    symptom_ = symptom;
    // The reverb is suspected first, unless the dry sound has howled before.
    probes_dry_ = (block.gains.dry > 0 && ceilings().dry < no_ceiling) ||
                  (!wet_may_howl && dry_may_howl(block));
    if (!wet_may_howl && !probes_dry_) return;
    weights_ = detector_.weights(symptom);
    if (is_saturated(symptom)) {
        start_muting(clipping_patience());
    } else if (earlier_falls_ > 1) {
        start_muting(usual_patience_seconds);
    } else {
        state_ = DipProbe(hop_seconds_);
    }
}

bool HowlGuard::dry_may_howl(const Block& block) const noexcept {
    const float peak = block.gains.dry * levels_.input_peak;
    return (symptom_ == Symptom::clipping && peak > clipping_dry_peak) ||
           (symptom_ == Symptom::steady && peak > steady_dry_peak);
}

float HowlGuard::clipping_patience() const noexcept {
    return detector_.input_clips() ? clipped_patience_seconds : usual_patience_seconds;
}

void HowlGuard::start_muting(float patience) noexcept {
    // A tail in a stable loop collects falls too. So the last has to come after a long return,
    // unless the sound has gone on growing, or has stayed level, as no tail does.
    if (symptom_ != Symptom::steady && !detector_.has_grown_since_mute()) {
        earlier_falls_ = std::min<std::size_t>(earlier_falls_, 2);
    }
    detector_.note_mute();
    state_ = MuteProbe(hop_seconds_, suspect_power(), patience, earlier_falls_);
}

void HowlGuard::follow_mutes(MuteProbe& probe, const Block& block) noexcept {
    if (probe.gain() > 0) detector_.follow_growth(spectrum_.powers());
    const Verdict verdict = probe.step(suspect_power(), levels_.output_peak);
    if (verdict == Verdict::pending) return;
    earlier_falls_ = verdict == Verdict::unsure ? probe.falls() : 0;
    seconds_since_probe_ = 0;
    if (verdict == Verdict::howl) {
        ceilings_.lower(
            {probes_dry_ ? block.gains.dry : 0, block.feeds_reverb ? block.gains.wet : 0},
            is_saturated(symptom_));
        exchange_.learnt_.store(ceilings());
        ++exchange_.howls_;
        state_ = Draining{FallTimer(2 * power_db(detector_.loudness()))};
    } else if (!probes_dry_ && dry_may_howl(block)) {
        probes_dry_ = true;
        start_muting(clipping_patience());
    } else {
        detector_.note_no_howl(symptom_, verdict);
        state_ = Listening{};
    }
}

void HowlGuard::drain(Draining& draining) noexcept {
    const float loudness = detector_.loudness();
    if (draining.tail.step(2 * power_db(loudness), hop_seconds_) < draining_seconds &&
        loudness > drained_peak)
        return;
    detector_.forget();
    state_ = Listening{};
}

float HowlGuard::suspect_power() const noexcept {
    Spectrum weighted;
    for (std::size_t k = 0; k < spectrum_bins; ++k) {
        weighted[k] = weights_[k] * spectrum_.powers()[k];
    }
    return sum_of(weighted);
}

}  // namespace ffdn
