#include "plugin/render_detector.hpp"

#include <algorithm>
#include <utility>

#include <pthread.h>

namespace ffdn::plugin {
namespace {

/// Ardour freezes a track in such blocks, on a thread of its own.
constexpr std::size_t long_block_frames = 8192;
/// A sound card's clock may run fast, but not by this much.
constexpr double least_offline_speed = 1.1;
/// A live host waits less for its card by as long as we design, and so looks fast without that
/// time. So a host that we hold back to real time must be this fast by itself.
constexpr double least_held_back_speed = 4;
/// A live host may split a long period, or fill its buffers, and so get this far ahead at once.
constexpr double longest_burst_seconds = 0.5;
/// After a stall, a live host may also catch up on this much, and a render may carry on.
constexpr double longest_stall_seconds = 2;
constexpr double shortest_stretch_seconds = 0.05;

/// A thread that has ended passes its `pthread_t` on to the next, but not the number of its clock.
/// Asking for that takes no system call.
clockid_t current_thread() noexcept {
    clockid_t clock{};
    ::pthread_getcpuclockid(::pthread_self(), &clock);
    return clock;
}

}  // namespace

RenderDetector::RenderDetector(double sample_rate) noexcept
    : sample_rate_(sample_rate), loading_thread_(current_thread()), last_thread_(loading_thread_) {}

bool RenderDetector::is_on_loading_thread() const noexcept {
    return current_thread() == loading_thread_;
}

/// Linux serves this clock without a system call.
double RenderDetector::now() noexcept {
    std::timespec time{};
    ::clock_gettime(CLOCK_MONOTONIC, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

bool RenderDetector::is_offline(std::size_t frames, bool is_free_wheeling, bool starts) noexcept {
    const clockid_t thread = current_thread();
    if (std::exchange(last_thread_, thread) != thread || starts) {
        thread_began_with_long_block_ = frames >= long_block_frames;
    }
    // The clock can't judge a first block, so the guess holds until it can.
    const bool seems_offline =
        is_free_wheeling || thread == loading_thread_ || thread_began_with_long_block_;
    if (std::exchange(seemed_offline_, seems_offline) != seems_offline || starts) {
        pace_ = {.lead = seems_offline ? 0 : -longest_burst_seconds};
    }
    if (!is_free_wheeling) pace_.follow(now(), static_cast<double>(frames) / sample_rate_);
    return is_free_wheeling || pace_.lead >= 0;
}

void RenderDetector::Pace::follow(double time, double block) noexcept {
    const double elapsed = time - std::exchange(last_time, time).value_or(time);
    const double played = std::exchange(last_block, block);
    lead += played - least_offline_speed * elapsed;
    stretch_audio += played;
    stretch_length += elapsed;
    if (stretch_length >= shortest_stretch_seconds) {
        // One slow stretch is a stall, and two in a row are a live host. Only what it lost in the
        // last one is left for it to catch up on.
        const double stretch_lead =
            stretch_audio - std::min(least_offline_speed * (stretch_length + stretch_designing),
                                     least_held_back_speed * stretch_length);
        const bool is_slow = stretch_lead < 0;
        if (std::exchange(was_stretch_slow, is_slow) && is_slow) {
            lead = stretch_lead - longest_burst_seconds;
        }
        stretch_length = stretch_audio = stretch_designing = 0;
    }
    lead = std::clamp(lead, -longest_burst_seconds - longest_stall_seconds, longest_stall_seconds);
}

}  // namespace ffdn::plugin
