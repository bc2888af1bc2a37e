// How one voice gets from one sound to the next and keeps its tail. For the planner's thread.
#pragma once

#include "core/engine/setup.hpp"
#include "core/planning/decay_correction.hpp"
#include "core/planning/structures.hpp"

namespace ffdn {

class VoicePlan {
public:
    VoicePlan(Structure structure, const Settings& settings, OutputLayout layout);

    [[nodiscard]] const VoiceSetup& setup() const { return setup_; }
    [[nodiscard]] const Settings& settings() const { return settings_; }
    [[nodiscard]] float loudness() const;
    /// About how long input takes to come out of all the lines.
    [[nodiscard]] double lag_seconds() const;

    void elapse(std::size_t frames);

    /// Whether a new voice serves `wanted` better than a change to this one.
    [[nodiscard]] bool needs_replacing(const Settings& wanted, bool is_silent) const;
    /// `wanted`, less what has to wait until an earlier change has run its course.
    [[nodiscard]] Settings allowed_now(Settings wanted) const;

    /// Whether a further setup will be needed even if nothing is asked, and whether at once.
    [[nodiscard]] bool is_settling() const { return state() != State::steady; }
    [[nodiscard]] bool needs_followup_setup() const { return state() == State::drained; }

    /// Makes the next setup, for settings that are allowed now and need no new voice.
    void move_to(Structures& structures, const Settings& settings);

private:
    /// A new matrix leads from `steady` or `drained` to `draining`, time from there to `drained`,
    /// and any other setup from there to `steady`.
    enum class State : std::uint8_t {
        /// One matrix runs.
        steady,
        /// The old matrix is letting out what it held, or the level is still on its way. A tank has
        /// no room for a third matrix, so changes of structure wait.
        draining,
        /// The old matrix is empty, but costs time until a setup drops it.
        drained,
    };

    [[nodiscard]] State state() const;
    [[nodiscard]] bool has_structure_of(const Settings& settings) const;
    /// Where the level corrections have led.
    [[nodiscard]] double output_gain() const;
    void design_program(const Settings& settings, bool keeps_memory);
    void design_predelay(const Settings& settings);

    Structure structure_;
    Settings settings_;
    OutputLayout layout_;
    BlockSize block_size_;
    /// How far back the main delays can be read.
    std::size_t reach_frames_ = 0;
    VoiceSetup setup_;
    DecayCorrection decay_correction_;
    /// The longest that sound can stay between the pre-delay and the output.
    std::size_t loop_frames_ = 0;
    /// How long the sounding matrix would take to drain, and how long the old one still needs.
    std::size_t drain_length_ = 0;
    std::size_t draining_frames_ = 0;
};

}  // namespace ffdn
