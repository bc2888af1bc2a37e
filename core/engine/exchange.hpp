// All that passes between one reverb's planner and the audio thread. Each field has one writer at a
// time, so plain loads and stores do, and neither side ever waits.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>

#include "core/engine/setup.hpp"
#include "core/howl/howl_exchange.hpp"

namespace ffdn {

/// What a reverb is to play.
struct Offer {
    // Written under the planner's lock, so that they need not wait for a design.

    std::atomic<MixGains> gains{};
    /// False while `mute` or `bypass` shuts the input.
    std::atomic<bool> is_open{true};
    /// The planner's mark of the request that last changed those two. It is stored after them.
    std::atomic<std::uint64_t> gains_asked{0};
    std::atomic<bool> is_guarded{false};

    /// Written by the planner's thread. It changes only once the setup before has arrived.
    std::atomic<const StripSetup*> setup{nullptr};
};

/// Counts cues, for all the reverbs. The audio thread reads `released` once a block, and the count
/// picks each reverb's offer, so one store changes them all on the same sample.
struct CueExchange {
    std::atomic<std::uint64_t> released{0};
    std::atomic<std::uint64_t> begun{0};
};

struct Exchange {
    /// They take turns: one is played, while the next cue is laid out in the other.
    std::array<Offer, 2> offers;
    [[nodiscard]] Offer& offer(std::uint64_t cue) noexcept { return offers[cue % 2]; }
    [[nodiscard]] const Offer& offer(std::uint64_t cue) const noexcept { return offers[cue % 2]; }

    /// Written by whoever makes a request.
    std::atomic<std::uint64_t> clears{0};
    /// Written by the planner's thread.
    std::atomic<std::uint32_t> impulses_asked{0};

    // Written by the audio thread, between blocks.

    /// The setup whose crossfade has started.
    std::atomic<const StripSetup*> begun{nullptr};
    /// The setup whose crossfade is over. No earlier one will be touched again.
    std::atomic<const StripSetup*> arrived{nullptr};
    /// The same for `gains_asked`.
    std::atomic<std::uint64_t> gains_begun{0};
    std::atomic<std::uint64_t> gains_arrived{0};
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
