// Which early reflections a layer has, and when they need building again. For the planner's thread.
#pragma once

#include "core/design/design.hpp"
#include "core/engine/reflections.hpp"

namespace ffdn {

class ReflectionPlan {
public:
    /// Builds only what the change from the last call needs. What is on its way to the walls is
    /// kept, unless the reflections go from modelled to recorded, or to another recording.
    void follow(const Settings& settings, const ReverbFormat& format);

    /// With the input shut.
    [[nodiscard]] const ReflectionSetup& setup() const { return setup_; }
    [[nodiscard]] bool is_awake() const {
        return setup_.reflections && setup_.reflections->is_awake();
    }

private:
    /// Those that the setup was built for.
    Settings settings_;
    ReflectionSetup setup_;
};

}  // namespace ffdn
