#include "server/audio/live_engine.hpp"

#include <utility>

namespace ffdn {

LiveEngine::LiveEngine(std::shared_ptr<Processor> processor, std::vector<Settings> settings,
                       const Post& post, OnFailure on_failure)
    : settings_(std::move(settings)),
      processor_(std::move(processor)),
      on_failure_(std::move(on_failure)),
      designer_([this, post] { post([this] { answer_waiters(); }); },
                [this, post](const std::shared_ptr<Processor>& failed, const FailedChange& change) {
                    post([this, weak = std::weak_ptr(failed), change] {
                        if (weak.lock() == processor_) on_failure_(change);
                    });
                }) {
    designer_.work_for(processor_);
}

void LiveEngine::request(std::size_t reverb, const Settings& settings, Arrival arrival) {
    settings_.at(reverb) = settings;
    processor_->planner().request(reverb, settings, arrival);
    designer_.wake();
}

void LiveEngine::trigger(std::size_t reverb, Trigger trigger) {
    processor_->planner().trigger(reverb, trigger);
    designer_.wake();
}

void LiveEngine::end_cue() {
    processor_->planner().end_cue();
    designer_.wake();
}

void LiveEngine::when_sounding(std::function<void()> done) {
    waiters_.push_back({processor_->planner().mark(), std::move(done)});
    answer_waiters();
}

void LiveEngine::answer_waiters() {
    while (is_driven_ && !waiters_.empty() &&
           waiters_.front().mark <= processor_->planner().sounding()) {
        // An answer may bring the client's next command, and so a new waiter.
        const std::function<void()> done = std::move(waiters_.front().done);
        waiters_.pop_front();
        done();
    }
}

void LiveEngine::replace(std::shared_ptr<Processor> processor, std::vector<Settings> settings) {
    processor_ = std::move(processor);
    settings_ = std::move(settings);
    is_driven_ = false;
    outdate_rebuild();
    designer_.work_for(processor_);
}

void LiveEngine::note_driven() {
    if (!std::exchange(is_driven_, true)) {
        // Marks from the planner before mean nothing to this one.
        for (Waiter& waiter : waiters_) waiter.mark = processor_->planner().mark();
    }
    answer_waiters();
}

bool LiveEngine::rebuild(double sample_rate, std::chrono::milliseconds patience) {
    if (!rebuild_.valid()) start_rebuild(sample_rate);
    // To drop a build that is under way would be to wait for it.
    if (rebuild_.wait_for(patience) != std::future_status::ready) return false;
    std::shared_ptr<Processor> built = rebuild_.get();
    if (rebuild_is_outdated_ || built->layout().sample_rate != sample_rate) return false;
    for (std::size_t reverb = 0; reverb < settings_.size(); ++reverb) {
        built->planner().request(reverb, settings_[reverb]);
        built->restore_howl_ceilings(reverb, readout(reverb).howl_ceilings);
    }
    replace(std::move(built), std::move(settings_));
    return true;
}

void LiveEngine::start_rebuild(double sample_rate) {
    Layout next = layout();
    next.sample_rate = sample_rate;
    rebuild_ = std::async(std::launch::async, [next = std::move(next), settings = settings_] {
        return std::make_shared<Processor>(next, settings);
    });
    rebuild_is_outdated_ = false;
}

}  // namespace ffdn
