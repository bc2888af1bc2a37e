#include "plugin/pace.hpp"

#include <algorithm>
#include <ctime>
#include <utility>

namespace ffdn::plugin {
namespace {

/// A sound card's clock may run fast, but not by this much.
constexpr double least_offline_speed = 1.1;
/// A live host may split a long period, or fill its buffers, and so get this far ahead at once.
constexpr double longest_burst = 0.5;
/// After a stall, a live host may also catch up on this much, and a render may carry on.
constexpr double longest_stall = 2;
constexpr double shortest_stretch = 0.05;

}  // namespace

Pace::Pace(bool seems_offline) noexcept : lead_(seems_offline ? 0 : -longest_burst) {}

double Pace::now() noexcept {
    std::timespec time{};
    ::clock_gettime(CLOCK_MONOTONIC, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

bool Pace::is_offline(double time, double block_seconds) noexcept {
    const double elapsed = time - std::exchange(last_time_, time).value_or(time);
    const double gained = std::exchange(last_block_, block_seconds) - least_offline_speed * elapsed;
    lead_ += gained;
    stretch_lead_ += gained;
    stretch_seconds_ += elapsed;
    if (stretch_seconds_ >= shortest_stretch) {
        // One slow stretch is a stall, and two in a row are a live host. Only what it lost in the
        // last one is left for it to catch up on.
        const bool is_slow = stretch_lead_ < 0;
        if (std::exchange(was_stretch_slow_, is_slow) && is_slow) {
            lead_ = stretch_lead_ - longest_burst;
        }
        stretch_seconds_ = stretch_lead_ = 0;
    }
    lead_ = std::clamp(lead_, -longest_burst - longest_stall, longest_stall);
    return lead_ >= 0;
}

void Pace::leave_out(double seconds) noexcept {
    if (last_time_) *last_time_ += seconds;
}

}  // namespace ffdn::plugin
