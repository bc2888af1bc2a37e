// The Processor that takes requests, and the settings that outlive it. It is only ever replaced by
// one that is already built, so requests always have somewhere to go. For the control thread.
#pragma once

#include <chrono>
#include <cstddef>
#include <deque>
#include <functional>
#include <future>
#include <memory>
#include <vector>

#include "core/api/processor.hpp"
#include "core/planning/planner.hpp"
#include "server/audio/designer.hpp"

namespace ffdn {

class LiveEngine {
public:
    /// Hands work to the control thread, from any other.
    using Post = std::function<void(std::function<void()>)>;
    using OnFailure = std::function<void(const FailedChange&)>;

    /// `settings` are those that the processor was built with. `on_failure` hears of a request that
    /// can't be designed, and should make another.
    LiveEngine(std::shared_ptr<Processor> processor, std::vector<Settings> settings,
               const Post& post, OnFailure on_failure);

    void request(std::size_t reverb, const Settings& settings, Arrival arrival = {});
    void trigger(std::size_t reverb, Trigger trigger);
    void begin_cue() { processor_->planner().begin_cue(); }
    void end_cue();
    void when_sounding(std::function<void()> done);
    /// Call it after going to the planner directly.
    void wake_designer() { designer_.wake(); }
    [[nodiscard]] const Settings& settings(std::size_t reverb) const { return settings_[reverb]; }
    [[nodiscard]] Readout readout(std::size_t reverb) const { return processor_->readout(reverb); }

    [[nodiscard]] const std::shared_ptr<Processor>& processor() const { return processor_; }
    [[nodiscard]] const Layout& layout() const { return processor_->layout(); }

    /// Goes on with another processor. It needs no memory.
    void replace(std::shared_ptr<Processor> processor, std::vector<Settings> settings);

    /// Call it while something drives the processor. Until then, nothing counts as sounding.
    void note_driven();

    /// Builds the same reverbs afresh at this rate, on another thread. Call it until it returns
    /// true: the processor has then been replaced. Passes on what building threw.
    bool rebuild(double sample_rate, std::chrono::milliseconds patience);
    /// Has a rebuild that is under way start over, from the settings as they are by then.
    void outdate_rebuild() { rebuild_is_outdated_ = true; }

private:
    struct Waiter {
        Mark mark = 0;
        std::function<void()> done;
    };

    void start_rebuild(double sample_rate);
    void answer_waiters();

    std::vector<Settings> settings_;
    std::shared_ptr<Processor> processor_;
    bool is_driven_ = false;
    OnFailure on_failure_;

    std::future<std::shared_ptr<Processor>> rebuild_;
    bool rebuild_is_outdated_ = false;

    std::deque<Waiter> waiters_;
    Designer designer_;
};

}  // namespace ffdn
