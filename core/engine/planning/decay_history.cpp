#include "core/engine/planning/decay_history.hpp"

#include <algorithm>
#include <cmath>

#include "core/engine/fade.hpp"

namespace ffdn {
namespace {

/// Longer than any generated delay.
constexpr double remembered_seconds = 1;
constexpr double audible_decibels = 0.5;
/// The most that sound already inside may gain by a change.
constexpr double forgiven_decibels = 4;

}  // namespace

void DecayHistory::note(double decibels_per_second) {
    if (!spans_.empty() && spans_.front().decibels_per_second == decibels_per_second) return;
    spans_.insert(spans_.begin(), {decibels_per_second, 0});
    double seconds = 0;
    std::erase_if(spans_, [&](const Span& span) {
        const bool is_forgotten = seconds > remembered_seconds + fade_seconds;
        seconds += span.seconds;
        return is_forgotten;
    });
}

void DecayHistory::elapse(std::size_t frames) {
    if (!spans_.empty()) spans_.front().seconds += static_cast<double>(frames) / sample_rate_;
}

double DecayHistory::owed_decibels(double seconds) const {
    double left = std::min(seconds, remembered_seconds);
    double for_time_spent = 0;
    double fastest_excess = 0;
    for (const Span& span : spans_) {
        const double excess = span.decibels_per_second - spans_.front().decibels_per_second;
        // A rate goes on acting through the crossfade that ends it.
        if (left > -fade_seconds) fastest_excess = std::max(fastest_excess, excess);
        for_time_spent += std::clamp(left, 0.0, span.seconds) * excess;
        left -= span.seconds;
    }
    // The input level and any boost that it met on entering were made for the whole delay's loss.
    return std::max({0.0, for_time_spent, fastest_excess * seconds - forgiven_decibels});
}

double DecayHistory::owed_gain(int delay_samples) const {
    return std::pow(10, -owed_decibels(delay_samples / sample_rate_) / 20);
}

bool DecayHistory::is_owed(std::size_t longest_delay) const {
    const double longest_seconds = static_cast<double>(longest_delay) / sample_rate_;
    if (owed_decibels(longest_seconds) > audible_decibels) return true;
    double seconds = 0;
    return std::ranges::any_of(spans_, [&](const Span& span) {
        seconds = std::min(longest_seconds, seconds + span.seconds);
        return owed_decibels(seconds) > audible_decibels;
    });
}

}  // namespace ffdn
