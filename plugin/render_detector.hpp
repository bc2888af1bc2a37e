// Tells a host that renders offline from one that plays live, since many hosts don't say. It
// guesses from how the host calls, and then compares the audio with the clock. For the audio
// thread.
#pragma once

#include <cstddef>
#include <ctime>
#include <optional>

namespace ffdn::plugin {

class RenderDetector {
public:
    /// On the thread where the host loads the plug-in.
    explicit RenderDetector(double sample_rate) noexcept;

    /// That thread has no deadline.
    [[nodiscard]] bool is_on_loading_thread() const noexcept;

    /// Call as each block begins. `starts` is for the first since the plug-in was activated.
    bool is_offline(std::size_t frames, bool is_free_wheeling, bool starts) noexcept;

    /// Time that the plug-in spends designing must not make a render look slow.
    void off_the_clock(const auto& task) noexcept {
        const double start = now();
        task();
        const double spent = now() - start;
        if (pace_.last_time) *pace_.last_time += spent;
        pace_.stretch_designing += spent;
    }

private:
    /// All in seconds.
    struct Pace {
        /// How far the audio is ahead of the clock. From 0 up, the host counts as offline.
        double lead = 0;
        std::optional<double> last_time{};
        double last_block = 0;

        // A stretch takes in whole periods of a live host, however it splits them.
        double stretch_length = 0;
        double stretch_audio = 0;
        double stretch_designing = 0;
        bool was_stretch_slow = false;

        void follow(double time, double block) noexcept;
    };

    static double now() noexcept;

    double sample_rate_;
    clockid_t loading_thread_;
    clockid_t last_thread_;
    bool thread_began_with_long_block_ = false;
    bool seemed_offline_ = false;
    Pace pace_;
};

}  // namespace ffdn::plugin
