#include "core/design/attenuation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "core/design/energy.hpp"
#include "core/network/validate.hpp"

namespace ffdn {
namespace {

/// How far the filters that are left out may pull the worst mode's T60. Half a second of delay in
/// all gives a mode for every 2 Hz. Past that the modes overlap, and no single one stands out.
double tolerated_error(double total_delay_seconds) {
    const double overlap = total_delay_seconds / 0.5;
    return 0.035 * std::clamp(overlap * overlap, 1.0, 4.5);
}

using Depths = DecayCurve::Depths;

/// How much of its loss a stage tries to leave to the main delays, from the most to the least.
constexpr std::array lumped_shares{0.6, 0.2, 0.05};
/// How far that may move the level of any frequency.
constexpr double largest_level_change_db = 0.25;
/// And by how much it must stay within the tolerated error, so that T60 hardly moves either.
constexpr double error_margin = 0.025;

/// A lumped shelf gives every path the loss of the stage's mean delay. But the faster the decay,
/// the more of the sound takes the short paths. This is by how much they are shorter, in seconds,
/// for delays that lie evenly within `deviation_seconds` of their mean.
double shortcut_seconds(double deviation_seconds, double decibels_per_second) {
    const double nepers = decibels_per_second * deviation_seconds * std::numbers::ln10 / 10;
    return deviation_seconds * std::min(1.0, nepers / 3);
}

/// Walks a cascade, and adds to each stage the loss for the time that sound spends in its delays.
class Attenuator {
public:
    Attenuator(const Network& lossless, const DecayCurve& curve)
        : curve_(curve),
          sample_rate_(lossless.sample_rate),
          main_delays_(lossless.delays),
          loop_samples_(mean_delay(lossless.delays) + mean_delay(lossless.feedback)),
          lumped_samples_(curve.shelves()),
          cascade_{GainStage{gains(main_delays_)}} {}

    [[nodiscard]] std::size_t size() const { return cascade_.size(); }

    void operator()(const DelayStage& stage) {
        cascade_.emplace_back(stage);
        cascade_.emplace_back(GainStage{gains(stage.samples)});
        const double mean = mean_delay(stage.samples);
        const auto [least, most] = std::ranges::minmax(stage.samples);
        const Depths own = shelves_needed(mean, std::max(mean - least, most - mean));
        if (own != curve_.no_shelves())
            cascade_.emplace_back(FilterStage{filters(stage.samples, own)});
        lump(mean, own);
    }

    void operator()(AllpassStage stage) {
        const std::size_t lines = stage.delays.size();
        stage.losses.resize(lines, 1);
        for (std::size_t i = 0; i < lines; ++i) stage.losses[i] *= curve_.gain(stage.delays[i]);
        // Its group delay swings to about four times its delay.
        const double mean = mean_delay(stage.delays);
        const auto [least, most] = std::ranges::minmax(stage.delays);
        if (least >= shortest_filtered_allpass &&
            !may_lump(mean, 4 * most - mean, curve_.no_shelves())) {
            stage.filters.resize(lines);
            for (std::size_t i = 0; i < lines; ++i) {
                const Filter loss = curve_.filter(stage.delays[i], curve_.all_shelves());
                stage.filters[i].insert(stage.filters[i].end(), loss.begin(), loss.end());
            }
        } else {
            lump(mean);
        }
        cascade_.emplace_back(std::move(stage));
    }

    void operator()(ElementalStage stage) {
        stage.loss *= curve_.gain(1);
        lump(mean_delay(cascade_.emplace_back(std::move(stage))));
    }

    void operator()(FirStage stage) {
        for (std::size_t n = 0; n < stage.taps.size(); ++n) {
            stage.taps[n] *= curve_.gain(static_cast<double>(n));
        }
        lump(mean_delay(cascade_.emplace_back(std::move(stage))));
    }

    void operator()(const auto& stage_without_delay) { cascade_.emplace_back(stage_without_delay); }

    /// Ends the cascade with the main delays' filters, which also stand in for those left out.
    Cascade finish() {
        if (curve_.shelves() > 0) {
            cascade_.emplace_back(
                FilterStage{filters(main_delays_, curve_.all_shelves(), lumped_samples_)});
        }
        return std::move(cascade_);
    }

private:
    [[nodiscard]] std::vector<double> gains(const std::vector<int>& delays) const {
        std::vector<double> result;
        result.reserve(delays.size());
        for (const int delay : delays) result.push_back(curve_.gain(delay));
        return result;
    }

    [[nodiscard]] std::vector<Filter> filters(const std::vector<int>& delays, const Depths& depths,
                                              std::span<const double> lumped = {}) const {
        std::vector<Filter> result;
        result.reserve(delays.size());
        for (const int delay : delays) result.push_back(curve_.filter(delay, depths, lumped));
        return result;
    }

    /// Leaves to the main delays' filters what a stage's `own` shelves don't do.
    void lump(double mean, const Depths& own) {
        for (std::size_t k = 0; k < own.size(); ++k) lumped_samples_[k] += (1 - own[k]) * mean;
        boosted_samples_ += curve_.remainder(own).boost * mean;
    }
    void lump(double mean) { lump(mean, curve_.no_shelves()); }

    /// The fewest that a delay stage must have of its own.
    [[nodiscard]] Depths shelves_needed(double mean, double deviation) const {
        if (may_lump(mean, deviation, curve_.no_shelves())) return curve_.no_shelves();
        // Much of a filter's cost is in having one at all, so a mere pair of shelves stays whole.
        if (curve_.shelves() <= 2) return curve_.all_shelves();
        for (const double share : lumped_shares) {
            Depths own = curve_.fewest_shelves([&](double rate) {
                const double shortcut_db = rate * shortcut_seconds(deviation / sample_rate_, rate);
                return std::min(share, largest_level_change_db / shortcut_db);
            });
            if (may_lump(mean, deviation, own, error_margin)) return own;
        }
        return curve_.all_shelves();
    }

    /// Whether what a stage's `own` shelves don't do may be left to the main delays' filters.
    /// A mode that favours some lines sees another delay than the stage's mean, by up to
    /// `deviation`. The more lines there are, the less any mode can favour a few.
    [[nodiscard]] bool may_lump(double mean, double deviation, const Depths& own,
                                double margin = 0) const {
        const DecayCurve::Remainder rest = curve_.remainder(own);
        const double lines_mixed = std::sqrt(static_cast<double>(main_delays_.size()));
        const double error = 3 * rest.tilt * deviation / (loop_samples_ * lines_mixed);
        // A lumped boost also reaches paths that skip the delay. A line too short to outweigh it is
        // turned down, which must cost the loop next to nothing.
        const double boost = boosted_samples_ + rest.boost * mean;
        double shortfall = 0;
        for (const int delay : main_delays_) shortfall += std::max(0.0, boost - 0.7 * delay);
        const double total_samples = loop_samples_ * static_cast<double>(main_delays_.size());
        return error + margin <= tolerated_error(total_samples / sample_rate_) &&
               shortfall <= 0.005 * total_samples;
    }

    const DecayCurve& curve_;
    double sample_rate_;
    const std::vector<int>& main_delays_;
    double loop_samples_;
    /// For each shelf, the inner delay that the main delays' filters stand in for.
    std::vector<double> lumped_samples_;
    /// The delay whose loss their boosts take back, at most.
    double boosted_samples_ = 0;
    Cascade cascade_;
};

}  // namespace

Network attenuated(const Network& lossless, const DecayCurve& curve) {
    Network network = lossless;
    Attenuator attenuator(lossless, curve);
    for (std::size_t stage = 0; stage <= lossless.feedback.size(); ++stage) {
        if (stage == lossless.input_position()) network.input_stage = attenuator.size();
        if (stage < lossless.feedback.size()) std::visit(attenuator, lossless.feedback[stage]);
    }
    network.feedback = attenuator.finish();

    // The outputs tap the main delays ahead of those delays' gains, so they need the same gains.
    for (std::size_t output = 0; output < network.outputs(); ++output) {
        for (std::size_t line = 0; line < network.lines(); ++line) {
            network.output_gains(output, line) *= curve.gain(network.delays[line]);
        }
    }
    return network;
}

}  // namespace ffdn
