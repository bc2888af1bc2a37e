// What the daemon tells systemd. Without systemd it does nothing. For the control thread.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>

namespace ffdn {

class Service {
public:
    Service();

    void ready();
    void reloading();
    void stopping();

    /// The line that `systemctl status` shows. It is sent only when it changes.
    void show_status(const std::string& status);

    /// Call it several times a second. It feeds the watchdog only while the count of processed
    /// frames goes up.
    void feed_watchdog(std::uint64_t frames);

private:
    std::string status_;
    std::chrono::microseconds watchdog_{0};
    std::chrono::steady_clock::time_point next_feed_;
    std::uint64_t frames_ = 0;
};

}  // namespace ffdn
