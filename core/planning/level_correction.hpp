// Keeps a tail's level through a change of matrix. The same energy is louder in a shorter loop, so
// the voice's output gain glides to cancel that, and its input gain goes the other way, which
// leaves new sound as loud as ever. For the planner's thread.
#pragma once

#include <cstddef>
#include <memory>

#include "core/engine/scene.hpp"
#include "core/network/network.hpp"

namespace ffdn {

class LevelCorrection {
public:
    /// The glides for a switch that starts at this moment. The main delays can be read back as far
    /// as `reach_frames`.
    std::shared_ptr<const Levelling> plan_switch(const Network& before, const Network& after,
                                                 std::size_t reach_frames);
    void elapse(std::size_t frames);

    /// A switch is planned for energy that flows steadily, so the next one has to wait for that.
    [[nodiscard]] bool is_flow_steady() const { return unsteady_frames_ == 0; }

    /// After the output gain has risen, the main delays hold louder sound beyond their taps for a
    /// while. A larger size would read it.
    [[nodiscard]] bool holds_louder_sound() const { return louder_sound_frames_ > 0; }

    /// The gain wanders when sizes and matrices change in turn, and only a new voice resets it.
    [[nodiscard]] bool has_wandered_too_far() const;

private:
    /// Where the output gain ends up. The input gain is its inverse.
    double output_gain_ = 1;
    std::size_t unsteady_frames_ = 0;
    std::size_t louder_sound_frames_ = 0;
};

}  // namespace ffdn
