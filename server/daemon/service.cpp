#include "server/daemon/service.hpp"

#include <utility>

#include "server/common/log.hpp"

#ifdef FFDN_HAS_SYSTEMD
#include <systemd/sd-daemon.h>
#endif

namespace ffdn {
namespace {

using std::chrono::microseconds;
using std::chrono::steady_clock;

#ifdef FFDN_HAS_SYSTEMD
void notify(const std::string& message) { sd_notify(0, message.c_str()); }

microseconds watchdog_timeout() {
    std::uint64_t timeout = 0;
    return microseconds(sd_watchdog_enabled(0, &timeout) > 0 ? timeout : 0);
}
#else
void notify(const std::string& /*message*/) {}

microseconds watchdog_timeout() { return {}; }
#endif

}  // namespace

Service::Service() : watchdog_(watchdog_timeout()) {}

void Service::ready() { notify("READY=1"); }

void Service::reloading() {
    const auto now = duration_cast<microseconds>(steady_clock::now().time_since_epoch());
    notify("RELOADING=1\nMONOTONIC_USEC=" + std::to_string(now.count()));
}

void Service::stopping() { notify("STOPPING=1"); }

void Service::show_status(const std::string& status) {
    if (std::exchange(status_, status) != status) notify("STATUS=" + log::printable(status));
}

void Service::feed_watchdog(std::uint64_t frames) {
    const bool driven = std::exchange(frames_, frames) != frames;
    if (!driven || watchdog_.count() == 0 || steady_clock::now() < next_feed_) return;
    next_feed_ = steady_clock::now() + watchdog_ / 4;
    notify("WATCHDOG=1");
}

}  // namespace ffdn
