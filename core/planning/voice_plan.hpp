// How one voice gets from one sound to the next and keeps its tail. For the planner's thread.
#pragma once

#include "core/engine/scene.hpp"
#include "core/planning/decay_correction.hpp"
#include "core/planning/level_correction.hpp"
#include "core/planning/structures.hpp"

namespace ffdn {

class VoicePlan {
public:
    VoicePlan(Structure structure, const Settings& settings, OutputLayout layout);

    /// With the input shut.
    [[nodiscard]] const VoiceSetup& setup() const { return setup_; }
    [[nodiscard]] float loudness() const;
    /// About how long input takes to come out of all the lines.
    [[nodiscard]] double lag_seconds() const;

    void elapse(std::size_t frames);

    [[nodiscard]] bool has_structure_of(const Settings& settings) const;
    /// Whether a new voice serves `wanted` better than a change to this one.
    [[nodiscard]] bool needs_replacing(const Settings& wanted, bool is_silent) const;
    /// `wanted`, less what has to wait until an earlier change has run its course.
    [[nodiscard]] Settings allowed_now(Settings wanted) const;

    /// Whether a further scene will be needed even if nothing is asked, and whether at once.
    [[nodiscard]] bool is_settling() const { return state() != State::steady; }
    [[nodiscard]] bool needs_followup_scene() const { return state() == State::drained; }

    // Each of these makes the setup for one more scene. The first two take allowed settings.
    void retune(const Settings& settings);
    void restructure(Structure structure, const Settings& settings);
    /// Follows the decay, but keeps its structure and its pre-delay.
    void ring_out(Settings wanted);

private:
    /// A new matrix leads from `steady` or `drained` to `draining`, time from there to `drained`,
    /// and any other scene from there to `steady`.
    enum class State : std::uint8_t {
        /// One matrix runs.
        steady,
        /// The old matrix is letting out what it held, or the level is still on its way. A tank has
        /// no room for a third matrix, so changes of structure wait.
        draining,
        /// The old matrix is empty, but costs time until a scene drops it.
        drained,
    };

    [[nodiscard]] State state() const;
    /// Sound already in the delays was levelled for their old length. If they shrink a lot, it
    /// skips part of its decay and comes out as a burst, so such a change needs a new voice.
    [[nodiscard]] bool shrinks_too_far(double size_metres) const;
    [[nodiscard]] double jump_of_loss_decibels(const Settings& wanted) const;
    [[nodiscard]] std::size_t loop_frames(std::size_t drain_length) const;
    void note_hidden_frames(const Settings& settings);
    void design_program(const Settings& settings, bool keeps_memory);
    void design_predelay(const Settings& settings);

    Structure structure_;
    Settings settings_;
    OutputLayout layout_;
    BlockSize block_size_;
    /// How far back the main delays can be read.
    std::size_t reach_frames_ = 0;
    VoiceSetup setup_;
    LevelCorrection level_correction_;
    DecayCorrection decay_correction_;
    /// The longest that sound can stay between the pre-delay and the output.
    std::size_t loop_frames_ = 0;
    /// How long the sounding matrix would take to drain, and how long the old one still needs.
    std::size_t drain_length_ = 0;
    std::size_t draining_frames_ = 0;
    /// The largest size whose sound the main delays still hold, and for how much longer.
    double recent_size_metres_ = 0;
    std::size_t recent_size_frames_ = 0;
};

}  // namespace ffdn
