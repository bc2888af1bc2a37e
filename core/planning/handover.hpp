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

    /// Takes from the front of the queue all that comes before the mark `end`, and need not wait
    /// for an impulse. `frame` is the audio's clock. Quick.
    void take(std::vector<Request>& queue, Mark end, std::uint64_t frame);
    [[nodiscard]] bool awaits_impulse() const { return impulse_.has_value(); }

    /// What it takes next is part of a cue, whose last request has this mark. The next setup is
    /// then held back until `release_cue`.
    void expect_cue(Mark last, std::uint64_t frame) { cue_ = Cue{last, frame}; }
    /// Whether the audio thread could begin this reverb's part of the cue at once.
    [[nodiscard]] bool is_ready_for_cue() const { return cue_ && cue_->is_designed && !coming_; }
    /// Puts the held setup into the cue's offer, with its fade starting at `frame`.
    void release_cue(Offer& offer, std::uint64_t frame);

    /// Designs and offers what is due. Throws as Planner::poll does.
    void design();
    void release_impulse();
    [[nodiscard]] bool is_busy() const { return coming_ || first_unheard() || plan_.is_settling(); }

    /// The first of the requests that it took which has not begun to sound.
    [[nodiscard]] std::optional<Mark> first_unheard() const;
    [[nodiscard]] const StripPlan& plan() const { return plan_; }

private:
    void design_next_setup();
    void offer(std::unique_ptr<StripSetup> setup);
    void note_designed();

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

    struct Cue {
        Mark last;
        std::uint64_t taken_frame;
        bool has_failed = false;
        bool is_designed = false;
        /// Null if the cue leaves this reverb's setup as it is.
        std::unique_ptr<StripSetup> setup{};
    };
    std::optional<Cue> cue_;
};

}  // namespace ffdn
