// Makes sure that the audio thread rests, however heavy the reverbs are. The kernel kills a program
// whose real-time thread doesn't, and on one core no other thread would run. A callback can't
// sleep, so once it has been behind for too long it gives silence until it has caught up, and its
// back end then has to wait for the device. For the audio thread.
#pragma once

#include <algorithm>
#include <utility>

namespace ffdn {

/// All times are in seconds.
class RestRule {
public:
    /// Of real time. A thread that needs more is behind, since its back end needs some too.
    static constexpr double largest_load = 0.95;

    /// Call it as a callback starts, with how long its frames last, and how long the kernel lets
    /// the thread run.
    void begin_callback(double duration, double kernel_limit) noexcept {
        longest_run_ = std::min(std::max(usual_run, duration), kernel_limit_share * kernel_limit);
        if (behind_ > 0) return;
        behind_ = run_ = 0;
        is_resting_ = false;
    }

    [[nodiscard]] bool is_resting() const noexcept { return is_resting_; }

    /// Call it after each piece of a callback, played or not. Returns how much of `elapsed` was
    /// work: a piece that takes far longer than the one before has been interrupted.
    double count(double duration, double elapsed) noexcept {
        if (is_resting_) {
            behind_ -= duration;
            return 0;
        }
        const double before = std::exchange(last_elapsed_, elapsed);
        const double work = std::clamp(elapsed, 0.0, std::max(shortest_interruption, 2 * before));
        behind_ += work - largest_load * duration;
        run_ += work;
        is_resting_ = run_ > longest_run_;
        if (is_resting_) behind_ = std::max(0.0, behind_) + shortest_rest;
        return work;
    }

private:
    /// Half of what rtkit allows, and longer than a device's buffers can hide.
    static constexpr double usual_run = 0.1;
    static constexpr double kernel_limit_share = 0.7;
    static constexpr double shortest_rest = 0.04;
    static constexpr double shortest_interruption = 0.005;

    double longest_run_ = usual_run;
    double behind_ = 0;
    /// The work since the last callback that ended in time.
    double run_ = 0;
    double last_elapsed_ = 0;
    bool is_resting_ = false;
};

}  // namespace ffdn
