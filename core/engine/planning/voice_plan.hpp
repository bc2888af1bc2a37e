// How one voice gets from one sound to the next and keeps its tail. For the planner's thread.
#pragma once

#include "core/design/design.hpp"
#include "core/engine/planning/decay_history.hpp"
#include "core/engine/scene.hpp"

namespace ffdn {

/// A lossless network. It is shared, so that a plan is cheap to copy.
using Structure = std::shared_ptr<const Network>;

class VoicePlan {
public:
    VoicePlan(Structure structure, const Settings& settings);

    /// With the input shut.
    [[nodiscard]] const VoiceSetup& setup() const { return setup_; }
    [[nodiscard]] float loudness() const;

    void elapse(std::size_t frames);

    [[nodiscard]] bool has_structure_of(const Settings& settings) const;
    /// Whether a new voice serves `wanted` better than a change to this one.
    [[nodiscard]] bool needs_replacing(const Settings& wanted, bool is_silent) const;
    /// `wanted`, less what has to wait until the last change of matrix has run its course.
    [[nodiscard]] Settings within_reach(Settings wanted) const;

    /// Whether a change has left work for later, and whether some of that is due now.
    [[nodiscard]] bool is_settling() const;
    [[nodiscard]] bool is_due() const;

    // Each of these makes the setup for one more scene. The first two take settings within reach.
    void retune(const Settings& settings);
    void restructure(Structure structure, const Settings& settings);
    /// Follows the decay, but keeps its structure and its pre-delay.
    void ring_out(Settings wanted);

private:
    [[nodiscard]] bool would_burst(double size_metres) const;
    [[nodiscard]] bool can_retune() const;
    [[nodiscard]] std::size_t hidden_frames(std::size_t drain_length) const;
    void design_levelling(const Network& next);
    void design_program(const Settings& settings, bool keeps_memory);
    void design_predelay(const Settings& settings);

    Structure structure_;
    Settings settings_;
    Pace pace_;
    /// How far back the main delays can be read.
    std::size_t reach_frames_ = 0;
    VoiceSetup setup_;
    /// Where the output gain ends up. The input gain is its inverse.
    double level_ = 1;
    DecayHistory decay_history_;
    bool pays_for_old_decay_ = false;
    /// How long until the old matrix has drained and the level has arrived.
    std::size_t draining_frames_ = 0;
    /// How long the main delays still hold sound from before the level rose.
    std::size_t stale_frames_ = 0;
    std::size_t drain_length_ = 0;
    /// The largest size whose sound the main delays still hold, and for how much longer.
    double recent_size_metres_ = 0;
    std::size_t recent_size_frames_ = 0;
};

}  // namespace ffdn
