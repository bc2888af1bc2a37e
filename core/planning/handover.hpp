// When one reverb gets its next setup and its impulses, and which requests have begun to sound.
// For the planner's thread.
#pragma once

#include <optional>

#include "core/engine/exchange.hpp"
#include "core/planning/strip_plan.hpp"

namespace ffdn {

class Handover {
public:
    Handover(const ReverbFormat& format, const Settings& settings, Exchange& exchange);

    /// Looks how far the audio thread has come, and frees what it is done with.
    void note_progress();

    /// Takes from the front of the queue all that need not wait for an impulse. Quick.
    void take(std::vector<Request>& queue);

    /// As Planner::poll.
    bool poll();

    /// The first of the requests that it took which has not begun to sound.
    [[nodiscard]] std::optional<Mark> first_unheard() const;
    [[nodiscard]] const StripPlan& plan() const { return plan_; }

private:
    void design_next_setup();
    void offer(StripPlan next);

    Exchange& exchange_;
    StripPlan plan_;
    std::unique_ptr<StripSetup> playing_;
    /// On offer, or fading in.
    std::unique_ptr<StripSetup> coming_;
    std::uint64_t frames_seen_ = 0;

    /// The first request in each state: taken but not wholly designed, and on offer but not begun.
    std::optional<Mark> undesigned_;
    std::optional<Mark> offered_;

    struct Impulse {
        Mark mark;
        std::uint64_t clears;
        /// False while it waits for the requests before it to take effect.
        bool is_released = false;
    };
    std::optional<Impulse> impulse_;
};

}  // namespace ffdn
