// Which early reflections a layer has, and when they need building again. For the planner's thread.
#pragma once

#include "core/design/design.hpp"
#include "core/engine/reflections.hpp"

namespace ffdn {

/// Builds only what `setup`, made for `before`, lacks. What is on its way to the walls is kept,
/// unless the reflections go from modelled to recorded, or to another recording.
ReflectionSetup plan_reflections(ReflectionSetup setup, const Settings& before,
                                 const Settings& settings, const ReverbFormat& format);

}  // namespace ffdn
