#include "server/audio/designer.hpp"

#include <chrono>
#include <exception>
#include <utility>

#include "core/engine/planner.hpp"
#include "server/audio/interruptible_sleep.hpp"
#include "server/log.hpp"

namespace ffdn {

Designer::Designer(std::function<void()> on_sounding)
    : on_sounding_(std::move(on_sounding)),
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

void Designer::work_for(std::shared_ptr<Processor> processor) {
    {
        const std::scoped_lock lock(mutex_);
        processor_.swap(processor);
    }
    wake();
}

void Designer::wake() {
    const std::scoped_lock lock(mutex_);
    if (!std::exchange(has_work_, true)) woken_.notify_one();
}

std::shared_ptr<Processor> Designer::wait_for_work(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    woken_.wait(lock, stop, [this] { return has_work_; });
    has_work_ = false;
    return processor_;
}

void Designer::run(const std::stop_token& stop) {
    using namespace std::chrono_literals;
    while (const std::shared_ptr<Processor> processor = wait_for_work(stop)) {
        Planner& planner = processor->planner();
        const Planner::Mark before = planner.sounding();
        // The pause also gathers a flood of requests into one design.
        std::chrono::milliseconds pause = 1ms;
        try {
            if (planner.poll()) wake();
        } catch (const std::exception& error) {
            log::error("a change could not be prepared: ", error.what());
            pause = 1s;
            wake();
        }
        if (planner.sounding() != before) on_sounding_();
        if (!interruptible_sleep(stop, pause)) return;
    }
}

}  // namespace ffdn
