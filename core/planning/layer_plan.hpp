// What one layer holds in the next setup: its voice, the reflections beside it, and the stages
// after them. For the planner's thread.
#pragma once

#include "core/planning/voice_plan.hpp"

namespace ffdn {

class LayerPlan {
public:
    LayerPlan(Structures& structures, const Settings& settings);

    void elapse(std::size_t frames) { voice_.elapse(frames); }

    /// Whether `move_towards` would change anything.
    [[nodiscard]] bool can_move_towards(const Settings& wanted) const {
        return voice_.allowed_now(wanted) != settings() || voice_.needs_followup_setup();
    }
    /// Goes as far towards `wanted` as the voice allows for now. It must not need replacing.
    void move_towards(Structures& structures, const Settings& wanted);

    [[nodiscard]] LayerSetup setup() const;
    [[nodiscard]] const VoicePlan& voice() const { return voice_; }
    /// How far it has come.
    [[nodiscard]] const Settings& settings() const { return voice_.settings(); }
    /// Roughly its recent peak, and 0 only once all of it has fallen asleep.
    [[nodiscard]] double loudness() const;

private:
    VoicePlan voice_;
    ReflectionSetup early_;
    std::shared_ptr<WetChain> wet_chain_;
    std::shared_ptr<Layer> layer_;
};

}  // namespace ffdn
