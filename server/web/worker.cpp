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
    job_ = std::move(job);
    woken_.notify_one();
}

Worker::Job Worker::wait_for_job(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    woken_.wait(lock, stop, [this] { return job_ != nullptr; });
    return std::exchange(job_, nullptr);
}

void Worker::run(const std::stop_token& stop) {
    // On Linux each thread has a niceness of its own.
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + extra_niceness);
    while (const Job job = wait_for_job(stop)) {
        const auto before = thread_time();
        survive("rendering for the page", [&] { job(stop); });
        const auto worked = std::chrono::ceil<std::chrono::milliseconds>(thread_time() - before);
        if (!interruptible_sleep(stop, std::max(worked, shortest_rest))) return;
        retry_until_done("rendering for the page", on_ready_);
    }
}

}  // namespace ffdn
