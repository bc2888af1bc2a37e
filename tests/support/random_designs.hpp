// Seeded networks and settings for property tests.
#pragma once

#include "core/matrices/random.hpp"
#include "core/network/network.hpp"
#include "core/parameters/settings.hpp"

namespace ffdn::test {

/// A small network that dies away, with stages of any kind in any order.
Network random_network(Random& random);

/// Any generated type, with every parameter of a preset anywhere in its range.
Settings random_settings(Random& random);

/// The same, but every number is at one end of its range.
Settings extreme_settings(Random& random);

/// Those two leave the reflections, tone, dynamics and rotation at their defaults. This sets them.
Settings with_random_room(Settings settings, Random& random);

/// Noise that dies away.
RecordedReflections random_recording(std::size_t channels, Random& random);

}  // namespace ffdn::test
