// What one layer holds in the next scene: which voices play, the reflections beside them, and the
// stages after them. For the planner's thread.
#pragma once

#include <vector>

#include "core/planning/reflection_plan.hpp"
#include "core/planning/voice_plan.hpp"

namespace ffdn {

class LayerPlan {
public:
    LayerPlan(Structures& structures, const Settings& settings);

    void elapse(std::size_t frames);

    /// Whether `move_towards` would change anything.
    [[nodiscard]] bool can_move_towards(const Settings& wanted, bool is_silent) const;
    /// Goes as far towards `wanted` as the sound allows for now.
    void move_towards(Structures& structures, const Settings& wanted, bool is_silent);
    /// Takes only the parameters that need no design.
    void take_gains(const Settings& wanted);

    /// `is_current` is false once a later preset takes the input.
    [[nodiscard]] LayerSetup setup(bool is_current) const;
    /// How far it has come.
    [[nodiscard]] const Settings& settings() const { return settings_; }
    /// Whether more scenes are due even if nothing is asked.
    [[nodiscard]] bool is_settling() const;
    /// Roughly its recent peak, and 0 only once all of it has fallen asleep.
    [[nodiscard]] double loudness() const;

private:
    void start_voice(Structures& structures, const Settings& settings);
    void let_old_voices_ring(const Settings& wanted, bool has_new_voice);
    void design_transition(const Settings& next, double sample_rate);

    Settings settings_;
    /// The first takes input.
    std::vector<VoicePlan> voices_;
    ReflectionPlan reflections_;
    std::shared_ptr<WetChain> wet_chain_;
    Transition transition_;
    std::shared_ptr<Layer> layer_;
};

}  // namespace ffdn
