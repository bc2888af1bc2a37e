#include "server/audio/callback/ticks.hpp"

#include <limits>
#include <thread>

namespace ffdn {
namespace {

struct Instant {
    std::chrono::steady_clock::time_point time{};
    std::int64_t ticks = 0;
};

/// The scheduler may come between the two clocks, so the closest of several readings counts.
Instant read_both_clocks() {
    Instant best;
    std::int64_t least_gap = std::numeric_limits<std::int64_t>::max();
    for (int attempt = 0; attempt < 5; ++attempt) {
        const std::int64_t before = ticks_now();
        const auto time = std::chrono::steady_clock::now();
        if (const std::int64_t gap = ticks_now() - before; gap < least_gap) {
            least_gap = gap;
            best = {time, before};
        }
    }
    return best;
}

}  // namespace

double ticks_per_second() {
    static const double rate = [] {
        const Instant first = read_both_clocks();
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
        const Instant last = read_both_clocks();
        return static_cast<double>(last.ticks - first.ticks) /
               std::chrono::duration<double>(last.time - first.time).count();
    }();
    return rate;
}

}  // namespace ffdn
