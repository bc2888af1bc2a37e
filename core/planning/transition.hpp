// What the level may do as one sound gives way to another, as far as their settings tell.
// For the planner's thread.
#pragma once

#include "core/engine/transition_limiter.hpp"
#include "core/parameters/settings.hpp"

namespace ffdn {

/// For an edit. `lag_seconds` is the new sound's, and `previous` is what brought the old one.
Transition plan_transition(const Transition& previous, const Settings& before,
                           const Settings& after, double lag_seconds, double sample_rate);

/// How long after the input the power of a sound comes out, on average.
double mean_arrival_seconds(const Settings& settings);

/// From 0 to 1: how alike two sounds' outputs are for the same input.
double correlation(const Settings& first, Settings second);

}  // namespace ffdn
