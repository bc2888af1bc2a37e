// Compares and copies settings by what a change of each parameter needs, so that the planner keeps
// no list of parameters. For any thread but the audio thread.
#pragma once

#include <initializer_list>

#include "core/parameters/table.hpp"

namespace ffdn {

using Changes = std::initializer_list<Change>;

/// Whether any parameter that needs one of these changes differs.
bool differ_in(Changes changes, const Settings& first, const Settings& second);

/// Copies the parameters that need one of these changes.
void copy_parameters(Changes changes, const Settings& from, Settings& to);
void copy_set(const ParameterSet& which, const Settings& from, Settings& to);

/// Copies the parameters that an edit changed, as far as `reaches` lets it.
void copy_edit(const Settings& before, const Settings& after, bool (*reaches)(const Parameter&),
               Settings& to);

/// From 0 to 1: how far these parameters leave the two sounds' delays the same. Those that have no
/// effect in either sound don't count.
double likeness_in(Changes changes, const Settings& first, const Settings& second);

}  // namespace ffdn
