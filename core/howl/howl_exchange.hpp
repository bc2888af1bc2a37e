// All that passes between a howl guard and the other threads. Neither side ever waits.
#pragma once

#include <atomic>
#include <cstdint>

#include "core/dsp/mix_gains.hpp"

namespace ffdn {

class HowlExchange {
public:
    // For whoever makes a request.

    /// Turned off, the guard forgets what it has learnt.
    void turn(bool on) noexcept {
        if (is_on_.exchange(on) && !on) given_.store(no_ceilings);
    }
    /// Has a guard that is on start afresh from what an earlier one had learnt.
    void give(MixGains ceilings) noexcept {
        if (is_on_.load()) given_.store(ceilings);
    }

    // For any thread.

    [[nodiscard]] bool is_on() const noexcept { return is_on_.load(std::memory_order_acquire); }
    [[nodiscard]] MixGains ceilings() const noexcept {
        const MixGains given = given_.load();
        return given != MixGains{} ? given : learnt_.load();
    }
    [[nodiscard]] std::uint32_t howls() const noexcept { return howls_.load(); }

private:
    friend class HowlGuard;

    std::atomic<bool> is_on_{false};
    /// Zero once the guard has taken them.
    std::atomic<MixGains> given_{};
    std::atomic<MixGains> learnt_{no_ceilings};
    std::atomic<std::uint32_t> howls_{0};
};

}  // namespace ffdn
