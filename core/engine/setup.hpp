// Everything that one reverb sounds like for a while. Every change is a crossfade from one setup to
// the next, and what the two share carries on undisturbed.
// The planner builds, owns and frees setups. The audio thread only follows their pointers.
#pragma once

#include <memory>
#include <vector>

#include "core/engine/input_fade.hpp"
#include "core/engine/reflections.hpp"
#include "core/engine/transition_limiter.hpp"
#include "core/engine/wet/dynamics.hpp"
#include "core/engine/wet/wet_chain.hpp"
#include "core/loop/tank_crossfade.hpp"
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
    /// Null until the matrix has been changed.
    std::shared_ptr<const Levelling> levelling;
    /// The longest that sound can stay inside without reaching the output.
    std::size_t hidden_frames = 0;
};

struct LayerSetup {
    std::shared_ptr<Layer> layer;
    VoiceSetup tail;
    float late = 1;
    ReflectionSetup early;
    std::shared_ptr<WetChain> wet_chain;
    DynamicsSetup dynamics{};
    double output_rotation_hz = 0;
    InputFade input{};
    /// Turns down a layer that rings out, so that it dies away as fast as the newer sound would.
    float added_decay_db_per_second = 0;
};

struct StripSetup {
    /// The first is the one that the settings describe. The others are fading or ringing out.
    std::vector<LayerSetup> layers;
    /// How many clears came before it. A later one silences its layers.
    std::uint64_t clears = 0;
    Transition transition{};
    MatrixType ffm = MatrixType::velvet;
    int stages = 0;
};

}  // namespace ffdn
