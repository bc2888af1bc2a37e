// What a reverb's outputs stand for, and the AmbiX convention: ACN order and SN3D levels.
// Not for the audio thread.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace ffdn {

enum class OutputLayout : std::uint8_t { decorrelated, ambisonic };

/// In the order of the enumeration.
inline constexpr std::array<std::string_view, 2> output_layout_names{"decorrelated", "ambisonic"};

/// Why the layout can't have this many outputs, or nothing if it can.
std::string why_unfit(OutputLayout layout, std::size_t outputs);

struct Vector3 {
    double front = 0;
    double left = 0;
    double up = 0;
};

inline constexpr Vector3 straight_ahead{1, 0, 0};

/// Each channel's gain, up to third order, for a sound from the direction of this unit vector.
std::array<double, 16> ambisonic_gains(Vector3 direction);

/// A channel's level, against the first's, for a sound that comes equally from everywhere.
double diffuse_field_gain(std::size_t channel);

}  // namespace ffdn
