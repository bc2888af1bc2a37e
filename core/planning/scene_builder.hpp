// What one reverb's next scene holds: which layers sound, and the gains after them.
// For the planner's thread.
#pragma once

#include <vector>

#include "core/planning/layer_plan.hpp"

namespace ffdn {

/// What a change does with the sound that is ringing. Later ones win over earlier ones.
enum class Ringing : std::uint8_t { changes_too, spills_over, is_cleared };

class SceneBuilder {
public:
    SceneBuilder(ReverbFormat format, const Settings& settings);

    void elapse(std::size_t frames);

    /// Whether `move_towards` would change anything, if the sound that is ringing is kept.
    [[nodiscard]] bool can_move_towards(const Settings& wanted, bool is_silent) const;

    /// Goes as far towards `wanted` as the sound allows for now.
    void move_towards(const Settings& wanted, Ringing ringing, bool is_silent);

    /// For when `move_towards` has failed: takes only the gains and switches that need no design.
    /// `clear` drops every layer, whose memory then serves the new one of the next `move_towards`.
    /// Returns whether anything changed.
    bool move_without_design(const Settings& wanted, bool clear);

    [[nodiscard]] Scene scene() const;
    /// How far it has come.
    [[nodiscard]] const Settings& settings() const { return settings_; }
    /// Whether more scenes are due even if nothing is asked.
    [[nodiscard]] bool is_settling() const;

private:
    void let_old_layers_ring(const Settings& wanted, bool has_new_layer);

    Structures structures_;
    Settings settings_;
    /// The first takes input. Only `move_without_design` leaves none.
    std::vector<LayerPlan> layers_;
};

}  // namespace ffdn
