// The Processor that plays now, and the settings that outlive it. Requests can be made at any time,
// also while a successor is being built for another sample rate or other reverbs.
// For the control thread.
#pragma once

#include <chrono>
#include <cstddef>
#include <deque>
#include <functional>
#include <future>
#include <memory>
#include <set>
#include <utility>
#include <vector>

#include "core/engine/planner.hpp"
#include "core/engine/processor.hpp"
#include "server/audio/designer.hpp"

namespace ffdn {

class LiveEngine {
public:
    /// Hands work to the control thread, from any other.
    using Post = std::function<void(std::function<void()>)>;

    LiveEngine(const Layout& layout, std::vector<Settings> settings, const Post& post);

    void request(std::size_t reverb, const Settings& settings);
    void trigger(std::size_t reverb, Trigger trigger);
    void when_sounding(std::function<void()> done);
    [[nodiscard]] Readout readout(std::size_t reverb) const;

    [[nodiscard]] Processor& processor() const { return *processor_; }
    /// That of the successor, if one is on its way.
    [[nodiscard]] const Layout& layout() const { return layout_; }

    /// Starts to build a successor on another thread. The present Processor gets no more requests.
    void rebuild(const Layout& layout, std::vector<Settings> settings);
    void rebuild(double sample_rate);

    [[nodiscard]] bool is_rebuilding() const { return building_.valid(); }
    /// Call it now and then while it is rebuilding.
    bool has_successor(std::chrono::milliseconds patience = {});
    /// Nothing may be driving the present Processor. Passes on what building it threw.
    void take_successor();

private:
    struct Waiter {
        Planner::Mark mark = 0;
        std::function<void()> done;
    };

    void start_building();
    void answer_waiters();

    Layout layout_;
    std::vector<Settings> settings_;
    std::shared_ptr<Processor> processor_;

    std::future<std::shared_ptr<Processor>> building_;
    bool building_is_outdated_ = false;
    std::set<std::pair<std::size_t, Trigger>> held_triggers_;

    std::deque<Waiter> waiters_;
    Designer designer_;
};

}  // namespace ffdn
