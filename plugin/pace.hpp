// Tells a host that renders offline from one that plays live, since many hosts don't say. It
// compares the audio that has been played with the clock. For the audio thread. Times are seconds.
#pragma once

#include <optional>

namespace ffdn::plugin {

class Pace {
public:
    /// The clock can't judge the first block, so the caller's guess holds until it can.
    explicit Pace(bool seems_offline = false) noexcept;

    /// Reads the monotonic clock, which Linux serves without a system call.
    static double now() noexcept;

    /// Call as each block begins. True while the host is well ahead of real time.
    bool is_offline(double time, double block_seconds) noexcept;

    /// Time that the plug-in spent designing says nothing about the host.
    void leave_out(double seconds) noexcept;

private:
    /// How far the audio is ahead of the clock. From 0 up, the host counts as offline.
    double lead_;
    std::optional<double> last_time_;
    double last_block_ = 0;

    // A stretch takes in whole periods of a live host, however it splits them.
    double stretch_seconds_ = 0;
    double stretch_lead_ = 0;
    bool was_stretch_slow_ = false;
};

}  // namespace ffdn::plugin
