// What one reverb's next scene holds: which voices play, and the wet chain and gains after them.
// For the planner's thread.
#pragma once

#include <vector>

#include "core/planning/voice_plan.hpp"

namespace ffdn {

class SceneBuilder {
public:
    SceneBuilder(ReverbFormat format, const Settings& settings);

    void elapse(std::size_t frames);

    /// Whether `move_towards` would change anything.
    [[nodiscard]] bool can_move_towards(const Settings& wanted, bool is_silent) const;

    /// Goes as far towards `wanted` as the sound allows for now.
    void move_towards(const Settings& wanted, bool clear, bool is_silent);

    /// For when `move_towards` has failed: takes only the gains and switches that need no design.
    /// `clear` drops every voice, whose memory then serves the new one of the next `move_towards`.
    /// Returns whether anything changed.
    bool move_without_design(const Settings& wanted, bool clear);

    [[nodiscard]] Scene scene() const;

    /// How far it has come.
    [[nodiscard]] const Settings& settings() const { return settings_; }

    /// Whether more scenes are due even if nothing is asked.
    [[nodiscard]] bool is_settling() const;

private:
    [[nodiscard]] Structure structure_for(const Settings& settings);
    void start_voice(const Settings& settings);
    void design_transition(Transition::Kind kind, const Settings& settings);

    ReverbFormat format_;
    /// Adapting a large custom network is slow, so it is done once.
    Structure custom_;
    Settings settings_;
    /// The first takes input. Only `move_without_design` leaves none.
    std::vector<VoicePlan> voices_;
    std::shared_ptr<WetChain> wet_chain_;
    Transition transition_;
};

}  // namespace ffdn
