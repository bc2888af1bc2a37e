// The modelled room: a box, and the mirror images of a source in its walls, which is where the
// reflections seem to come from. Allen and Berkley 1979. Not for the audio thread.
#pragma once

#include <cstddef>
#include <vector>

#include "core/network/ambisonics.hpp"
#include "core/parameters/settings.hpp"

namespace ffdn {

/// In metres, from the corner that is behind the listener, to the right and below.
struct Box {
    Vector3 size;
    Vector3 listener;
    /// One for each input, from left to right.
    std::vector<Vector3> sources;
};

Box modelled_room(const Settings& settings, std::size_t inputs);

/// What is left of a sound's pressure after one wall, and after one metre of air, in the mid band.
inline constexpr double wall_gain = 0.85;
inline constexpr double air_gain_per_metre = 0.9994;

inline constexpr int highest_reflection_order = 3;
inline constexpr std::size_t reflections_per_source = 20;
/// An earlier reflection would only comb-filter the dry sound. Nor could the engine play it, since
/// it works in blocks.
inline constexpr double earliest_reflection_seconds = 0.002;
/// Later ones would be heard as echoes. Only the largest rooms have them.
inline constexpr double latest_reflection_seconds = 0.25;

struct Reflection {
    /// After the direct sound.
    double seconds = 0;
    /// Against the direct sound.
    double gain = 0;
    /// How many walls it has met.
    int order = 0;
    /// Towards where it comes from.
    Vector3 direction{};
};

/// The strongest, in the order in which they arrive.
std::vector<Reflection> reflections_of(const Box& room, Vector3 source);

}  // namespace ffdn
