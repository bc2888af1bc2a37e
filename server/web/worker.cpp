#include "server/web/worker.hpp"

#include <algorithm>
#include <utility>

#include <sys/resource.h>

#include "server/common/failure.hpp"
#include "server/common/interruptible_sleep.hpp"
#include "server/web/preview.hpp"

namespace ffdn {
namespace {

constexpr std::chrono::milliseconds shortest_rest{50};
constexpr int extra_niceness = 5;

}  // namespace

Worker::Worker(std::function<void()> on_ready)
    : on_ready_(std::move(on_ready)), thread_([this](const std::stop_token& stop) { run(stop); }) {}

void Worker::start(Job job) {
    const std::scoped_lock lock(mutex_);
    jobs_.push_back(std::move(job));
    woken_.notify_one();
}

Worker::Job Worker::wait_for_job(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    if (!woken_.wait(lock, stop, [this] { return !jobs_.empty(); })) return nullptr;
    Job job = std::move(jobs_.front());
    jobs_.pop_front();
    return job;
}

void Worker::run(const std::stop_token& stop) {
    // On Linux each thread has a niceness of its own.
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + extra_niceness);
    while (Job job = wait_for_job(stop)) {
        const auto before = thread_time();
        survive("working for the page", [&] { std::exchange(job, nullptr)(stop); });
        const auto worked = std::chrono::ceil<std::chrono::milliseconds>(thread_time() - before);
        if (!interruptible_sleep(stop, std::max(worked, shortest_rest))) return;
        retry_until_done("working for the page", on_ready_);
    }
}

}  // namespace ffdn
