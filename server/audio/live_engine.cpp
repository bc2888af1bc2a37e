#include "server/audio/live_engine.hpp"

namespace ffdn {

LiveEngine::LiveEngine(const Layout& layout, std::vector<Settings> settings, const Post& post)
    : layout_(layout),
      settings_(std::move(settings)),
      processor_(std::make_shared<Processor>(layout_, settings_)),
      designer_([this, post] { post([this] { answer_waiters(); }); }) {
    designer_.work_for(processor_);
}

void LiveEngine::request(std::size_t reverb, const Settings& settings) {
    if (std::exchange(settings_.at(reverb), settings) == settings || is_rebuilding()) return;
    processor_->planner().request(reverb, settings);
    designer_.wake();
}

void LiveEngine::trigger(std::size_t reverb, Trigger trigger) {
    if (is_rebuilding()) {
        if (trigger == Trigger::clear) held_triggers_.erase({reverb, Trigger::impulse});
        held_triggers_.emplace(reverb, trigger);
        return;
    }
    processor_->planner().trigger(reverb, trigger);
    designer_.wake();
}

void LiveEngine::when_sounding(std::function<void()> done) {
    waiters_.push_back({processor_->planner().mark(), std::move(done)});
    answer_waiters();
}

void LiveEngine::answer_waiters() {
    while (!is_rebuilding() && !waiters_.empty() &&
           waiters_.front().mark <= processor_->planner().sounding()) {
        // An answer may bring the client's next command, and so a new waiter.
        const std::function<void()> done = std::move(waiters_.front().done);
        waiters_.pop_front();
        done();
    }
}

Readout LiveEngine::readout(std::size_t reverb) const {
    if (is_rebuilding()) return {.ffm = settings_[reverb].ffm, .stages = settings_[reverb].stages};
    return processor_->readout(reverb);
}

void LiveEngine::rebuild(const Layout& layout, std::vector<Settings> settings) {
    layout_ = layout;
    settings_ = std::move(settings);
    held_triggers_.clear();
    start_building();
}

void LiveEngine::rebuild(double sample_rate) {
    layout_.sample_rate = sample_rate;
    start_building();
}

void LiveEngine::start_building() {
    // To drop a build that is under way would be to wait for it.
    building_is_outdated_ = is_rebuilding();
    if (building_is_outdated_) return;
    building_ = std::async(std::launch::async, [layout = layout_, settings = settings_] {
        return std::make_shared<Processor>(layout, settings);
    });
}

bool LiveEngine::has_successor(std::chrono::milliseconds patience) {
    while (is_rebuilding() && building_.wait_for(patience) == std::future_status::ready) {
        if (!building_is_outdated_) return true;
        building_ = {};
        start_building();
    }
    return false;
}

void LiveEngine::take_successor() {
    processor_ = building_.get();
    Planner& planner = processor_->planner();
    for (std::size_t reverb = 0; reverb < settings_.size(); ++reverb) {
        planner.request(reverb, settings_[reverb]);
    }
    for (const auto& [reverb, trigger] : std::exchange(held_triggers_, {})) {
        planner.trigger(reverb, trigger);
    }
    // These new requests are sure to move `sounding`, and so to bring the answers.
    for (Waiter& waiter : waiters_) waiter.mark = planner.mark();
    designer_.work_for(processor_);
}

}  // namespace ffdn
