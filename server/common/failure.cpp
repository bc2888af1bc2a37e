#include "server/common/failure.hpp"

#include <atomic>
#include <chrono>
#include <new>
#include <thread>

#include "server/common/log.hpp"

namespace ffdn {

const char* cause_of(const std::exception& error) noexcept {
    const bool lacks_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
    return lacks_memory ? "there is not enough memory" : error.what();
}

void log_failure(std::string_view activity, const std::exception& error) noexcept {
    using std::chrono::steady_clock;
    static std::atomic<steady_clock::time_point> quiet_until;
    const steady_clock::time_point now = steady_clock::now();
    if (now < quiet_until.load()) return;
    quiet_until = now + std::chrono::seconds(1);
    log::error(activity, " failed, and the daemon goes on: ", cause_of(error));
}

void pause_after_failure() noexcept { std::this_thread::sleep_for(std::chrono::milliseconds(10)); }

}  // namespace ffdn
