// All that passes between one reverb's planner and the audio thread. Each field has one writer, so
// plain loads and stores do, and neither side ever waits.
#pragma once

#include <atomic>
#include <cstdint>

#include "core/engine/scene.hpp"

namespace ffdn {

struct Exchange {
    // Written by the planner.

    /// Changes only once the scene before has arrived.
    std::atomic<const Scene*> offered{nullptr};
    std::atomic<std::uint32_t> impulses_asked{0};

    // Written by the audio thread, between blocks.

    /// The scene whose crossfade has started.
    std::atomic<const Scene*> begun{nullptr};
    /// The scene whose crossfade is over. No earlier one will be touched again.
    std::atomic<const Scene*> arrived{nullptr};
    std::atomic<std::uint32_t> impulses_fed{0};
    std::atomic<std::uint64_t> frames{0};
    /// Nothing comes in, and nothing rings.
    std::atomic<bool> is_silent{true};
};

static_assert(std::atomic<const Scene*>::is_always_lock_free &&
              std::atomic<std::uint64_t>::is_always_lock_free &&
              std::atomic<float>::is_always_lock_free);

}  // namespace ffdn
