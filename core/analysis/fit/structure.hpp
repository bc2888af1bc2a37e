// The network that follows a room's recorded early part, and when it takes over. Not for the audio
// thread.
#pragma once

#include <optional>

#include "core/analysis/fit/target.hpp"

namespace ffdn {

struct Scattering {
    int lines = 0;
    int stages = 0;
    double spread_ms = 0;
};

/// A velvet network. Its power builds up evenly over the spread, and that of the recorded part
/// falls to match.
struct TailStructure {
    double size_metres = 0;
    Scattering scattering;
    int seed = 1;
    double predelay_ms = 0;
    double late_delay_ms = 0;
    /// When the tail's first pulse comes.
    double start_seconds = 0;

    [[nodiscard]] double end_seconds() const { return start_seconds + scattering.spread_ms / 1000; }
    /// The tail's share of the power at this time, from 0 to 1.
    [[nodiscard]] double share_at(double seconds) const;
    /// With the same decay at every frequency.
    [[nodiscard]] Settings settings() const;
};

/// Holds the tail back as long as suits the room's decay. Nothing if it can't build up in
/// time.
std::optional<TailStructure> timed_structure(double size_metres, const Scattering& scattering,
                                             const Target& target);

}  // namespace ffdn
