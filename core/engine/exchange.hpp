// All that passes between one reverb's planner and the audio thread. Each field has one writer at a
// time, so plain loads and stores do, and neither side ever waits.
#pragma once

#include <atomic>
#include <cstdint>

#include "core/engine/setup.hpp"
#include "core/howl/howl_exchange.hpp"

namespace ffdn {

struct Exchange {
    // Written by whoever makes a request, so these never wait for a design.

    std::atomic<MixGains> gains{};
    /// False while `mute` or `bypass` shuts the input.
    std::atomic<bool> is_open{true};
    /// The planner's mark of the request that last changed those two. It is stored after them.
    std::atomic<std::uint64_t> gains_asked{0};
    std::atomic<std::uint64_t> clears{0};

    // Written by the planner's thread.

    /// Changes only once the setup before has arrived.
    std::atomic<const StripSetup*> offered{nullptr};
    std::atomic<std::uint32_t> impulses_asked{0};

    // Written by the audio thread, between blocks.

    /// The setup whose crossfade has started.
    std::atomic<const StripSetup*> begun{nullptr};
    /// The setup whose crossfade is over. No earlier one will be touched again.
    std::atomic<const StripSetup*> arrived{nullptr};
    std::atomic<std::uint64_t> gains_begun{0};
    std::atomic<std::uint32_t> impulses_fed{0};
    std::atomic<std::uint64_t> frames{0};
    /// Nothing comes in, and nothing rings.
    std::atomic<bool> is_silent{true};

    HowlExchange howl;
};

static_assert(std::atomic<const StripSetup*>::is_always_lock_free &&
              std::atomic<std::uint64_t>::is_always_lock_free &&
              std::atomic<MixGains>::is_always_lock_free &&
              std::atomic<float>::is_always_lock_free);

}  // namespace ffdn
