// Sleep that a request to stop cuts short. For any thread but the audio thread.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <stop_token>

namespace ffdn {

/// Returns false if it is time to stop. Unlike a wait on std::condition_variable_any, it needs no
/// memory, so it can't throw.
inline bool interruptible_sleep(const std::stop_token& stop, std::chrono::nanoseconds duration) {
    std::mutex mutex;
    std::condition_variable stopped;
    const std::stop_callback wake(stop, [&] {
        const std::scoped_lock lock(mutex);
        stopped.notify_one();
    });
    std::unique_lock lock(mutex);
    return !stopped.wait_for(lock, duration, [&] { return stop.stop_requested(); });
}

}  // namespace ffdn
