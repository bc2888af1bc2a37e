// Sleep that a request to stop cuts short. For any thread but the audio thread.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <stop_token>

namespace ffdn {

/// Returns false if it is time to stop.
inline bool interruptible_sleep(const std::stop_token& stop, std::chrono::nanoseconds duration) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any().wait_for(lock, stop, duration, [] { return false; });
    return !stop.stop_requested();
}

}  // namespace ffdn
