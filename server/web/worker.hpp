// A thread of low priority that runs one job at a time, and rests after each for as long as it
// worked. It never takes more than half a core.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

namespace ffdn {

class Worker {
public:
    using Job = std::function<void(const std::stop_token&)>;

    /// `on_ready` is called on the worker's thread after each rest.
    explicit Worker(std::function<void()> on_ready = [] {});

    /// Jobs run in order. The caller must bound how many wait.
    void start(Job job);

private:
    void run(const std::stop_token& stop);
    Job wait_for_job(const std::stop_token& stop);

    std::function<void()> on_ready_;
    std::mutex mutex_;
    std::condition_variable_any woken_;
    std::deque<Job> jobs_;
    std::jthread thread_;
};

}  // namespace ffdn
