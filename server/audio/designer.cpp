#include "server/audio/designer.hpp"

#include <chrono>
#include <exception>
#include <utility>

#include "server/common/failure.hpp"
#include "server/common/interruptible_sleep.hpp"

namespace ffdn {

Designer::Designer(std::function<void()> on_sounding, OnFailure on_failure)
    : on_sounding_(std::move(on_sounding)),
      on_failure_(std::move(on_failure)),
      thread_([this](const std::stop_token& stop) {
          retry_until_done("preparing a change", [&] {
              wake();
              run(stop);
          });
      }) {}

void Designer::work_for(std::shared_ptr<Processor> processor) {
    {
        const std::scoped_lock lock(mutex_);
        processor_.swap(processor);
    }
    wake();
}

void Designer::wake() {
    const std::scoped_lock lock(mutex_);
    has_work_ = true;
    woken_.notify_one();
}

std::shared_ptr<Processor> Designer::wait_for_work(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    // The thread may be running before it has been given a processor.
    woken_.wait(lock, stop, [this] { return has_work_ && processor_ != nullptr; });
    has_work_ = false;
    return stop.stop_requested() ? nullptr : processor_;
}

void Designer::run(const std::stop_token& stop) {
    using namespace std::chrono_literals;
    while (const std::shared_ptr<Processor> processor = wait_for_work(stop)) {
        const Mark before = processor->planner().sounding();
        const bool succeeded = poll(processor);
        if (processor->planner().sounding() != before)
            retry_until_done("answering sync", on_sounding_);
        // The pause also gathers a flood of requests into one design.
        if (!interruptible_sleep(stop, succeeded ? 1ms : 30ms)) return;
    }
}

bool Designer::poll(const std::shared_ptr<Processor>& processor) {
    try {
        if (processor->planner().poll()) {
            wake();
        } else {
            has_failed_ = false;
        }
        return true;
    } catch (const std::exception& error) {
        log_failure("preparing a change", error);
    }
    if (std::exchange(has_failed_, true))
        on_failure_(processor, processor->planner().last_failure());
    wake();
    return false;
}

}  // namespace ffdn
