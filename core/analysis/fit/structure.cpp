#include "core/analysis/fit/structure.hpp"

#include <algorithm>
#include <cmath>

#include "core/analysis/fit/room.hpp"

namespace ffdn {
namespace {

/// The tail takes over where the room has fallen by about 8 dB. Any sooner, and it would decide
/// the early decay time by chance. Any later, and `decay` would no longer govern the whole sound.
constexpr double handover_share_of_decay = 0.13;
constexpr double earliest_handover_ms = 15;
/// What is left of the recorded part's 150 ms holds the ringing of its correction.
constexpr double latest_end_ms = 145;

}  // namespace

double TailStructure::share_at(double seconds) const {
    return std::clamp((seconds - start_seconds) / (scattering.spread_ms / 1000), 0.0, 1.0);
}

Settings TailStructure::settings() const {
    return {.lines = scattering.lines,
            .stages = scattering.stages,
            .spread_ms = scattering.spread_ms,
            .seed = seed,
            .size_metres = size_metres,
            .decay_low = 1,
            .decay_high = 1,
            .predelay_ms = predelay_ms,
            .late_delay_ms = late_delay_ms};
}

std::optional<TailStructure> timed_structure(double size_metres, const Scattering& scattering,
                                             const Target& target) {
    TailStructure structure{
        .size_metres = size_metres, .scattering = scattering, .predelay_ms = target.predelay_ms};
    const double spread_ms = scattering.spread_ms;
    const double first_pulse_ms =
        std::ranges::min(design_structure(structure.settings(), {room_rate}).delays) * 1000 /
        room_rate;
    const double middle_ms =
        std::max(1000 * handover_share_of_decay * target.mid_decay_seconds(), earliest_handover_ms);
    const double start_ms = std::min(middle_ms - spread_ms / 2, latest_end_ms - spread_ms);
    structure.late_delay_ms = std::floor(start_ms - first_pulse_ms);
    if (structure.late_delay_ms < 0) return std::nullopt;
    structure.start_seconds =
        (target.predelay_ms + structure.late_delay_ms + first_pulse_ms) / 1000;
    return structure;
}

}  // namespace ffdn
