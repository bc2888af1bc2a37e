// Where a decay sinks into noise, after Lundeby, Vigran, Bietz and Vorländer 1995. Not for the
// audio thread.
#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <span>

namespace ffdn {

/// No decay is looked for in fewer.
inline constexpr std::size_t fewest_decay_frames = 32;

inline constexpr double any_noise_power = std::numeric_limits<double>::infinity();

/// The point up to which a decay can be trusted, and the line by which it would have gone on.
struct Truncation {
    /// Where the decay is 3 dB above the noise, or nears a fade-out or the end. 0 if nothing
    /// decays.
    std::size_t frame = 0;
    /// The decay's energy per frame there, without the noise.
    double power = 0;
    /// The frames in which the late decay's energy falls by a factor of e.
    double time_constant = 0;
    /// The noise's energy per frame. Nothing if the response ends before it reaches a noise floor.
    std::optional<double> noise_power{};

    /// What the decay would have added after `frame`.
    [[nodiscard]] double lost_energy() const { return power * time_constant; }
};

/// Takes the energy from the onset on. Where `most_noise_power` is known, a level stretch above it
/// isn't taken for noise, nor the fall after that for a fade.
Truncation find_truncation(std::span<const double> energy, double sample_rate,
                           double most_noise_power = any_noise_power);

}  // namespace ffdn
