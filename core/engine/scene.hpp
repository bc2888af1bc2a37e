// Everything that one reverb sounds like for a while. Every change is a crossfade from one scene to
// the next, and what the two share carries on undisturbed.
// The planner builds, owns and frees scenes. The audio thread only follows their pointers.
#pragma once

#include <memory>
#include <vector>

#include "core/engine/reflections.hpp"
#include "core/engine/wet/dynamics.hpp"
#include "core/engine/wet/wet_chain.hpp"
#include "core/loop/tank.hpp"
#include "core/matrices/choices.hpp"

namespace ffdn {

class Layer;
class Voice;

/// The glides that keep a tail's level when its loop changes length, and new input's level with it.
struct Levelling {
    std::vector<float> input_gains;
    std::vector<float> output_gains;
};

struct VoiceSetup {
    std::shared_ptr<Voice> voice;
    TankSetup tank;
    std::shared_ptr<Taps> predelay;
    /// 1 while it takes input, otherwise 0.
    float send = 0;
    /// Null until the matrix has been changed.
    std::shared_ptr<const Levelling> levelling;
    /// The longest that sound can stay inside without reaching the output.
    std::size_t hidden_frames = 0;
};

/// What the TransitionLimiter needs to know of a scene.
struct Transition {
    /// What the scene changes, as against the one before.
    enum class Kind : std::uint8_t {
        /// At most the gains that follow the limiter, or whether the input is shut.
        gains,
        /// What follows the loop, or runs beside it, and has its new level almost at once.
        output,
        /// What happens before or in the loop, whose old sound takes a while to die away.
        loop,
    };

    Kind kind = Kind::gains;
    /// How many times the power may rise, because a level has been turned up.
    float intended_rise = 1;
    bool takes_input = true;
    /// How long that old sound matters. Infinite when frozen.
    double settling_seconds = 0;
    /// How long input takes to come out, and the time constant with which its power then builds up.
    double lag_seconds = 0;
    double build_up_seconds = 1;
};

struct LayerSetup {
    std::shared_ptr<Layer> layer;
    /// The first is the one that the layer's settings describe. The others ring out.
    std::vector<VoiceSetup> voices;
    float late = 1;
    ReflectionSetup early;
    std::shared_ptr<WetChain> wet_chain;
    Transition transition{};
    DynamicsSetup dynamics{};
    /// Whether the ducker and the gate do. They go on hearing it while the sound is frozen.
    bool hears_input = true;
};

struct Scene {
    /// The first is the one that the settings describe. The others spill over.
    std::vector<LayerSetup> layers;
    float dry = 0;
    float wet = 0;
    MatrixType ffm = MatrixType::velvet;
    int stages = 0;
};

}  // namespace ffdn
