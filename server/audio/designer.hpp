// The thread that polls a Processor's Planner, so that design work holds up neither the network nor
// the audio. The control thread calls it.
#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>

#include "core/api/processor.hpp"
#include "core/planning/planner.hpp"

namespace ffdn {

class Designer {
public:
    using OnFailure = std::function<void(const std::shared_ptr<Processor>&, const FailedChange&)>;

    /// Both run on the designer's thread: `on_sounding` whenever more requests have begun to sound,
    /// and `on_failure` whenever a change has failed twice. It is tried until another replaces it.
    Designer(std::function<void()> on_sounding, OnFailure on_failure);

    void work_for(std::shared_ptr<Processor> processor);

    /// Call it after each request.
    void wake();

private:
    void run(const std::stop_token& stop);
    std::shared_ptr<Processor> wait_for_work(const std::stop_token& stop);
    bool poll(const std::shared_ptr<Processor>& processor);

    std::function<void()> on_sounding_;
    OnFailure on_failure_;
    /// Since the planner last had nothing to do. Only the designer's thread touches it.
    bool has_failed_ = false;

    std::mutex mutex_;
    std::condition_variable_any woken_;
    std::shared_ptr<Processor> processor_;
    bool has_work_ = false;
    std::jthread thread_;
};

}  // namespace ffdn
