// How energy flows through a network, taking its paths as unrelated, as they nearly are for noise.
// Not for the audio thread.
#pragma once

#include <cstddef>
#include <span>

#include "core/network/network.hpp"

namespace ffdn {

/// The power of the average output for unit mid-band noise on every input, direct path aside.
double mid_band_power(const Network& network);

/// How many decibels the filters take from mid-band input on its shortest ways to the outputs.
double first_pass_filter_loss_db(const Network& network);

/// How long energy stays in a stage, in samples, averaged over lines and frequencies.
double mean_delay(const Stage& stage);
double mean_delay(std::span<const Stage> cascade);
double mean_delay(std::span<const int> delays);

/// After how many samples without input a cascade has let out all its energy, or 99% of it where
/// it has an allpass.
std::size_t drain_samples(std::span<const Stage> cascade);

}  // namespace ffdn
