#include "core/planning/layer_plan.hpp"

#include <algorithm>
#include <cmath>

#include "core/design/main_delays.hpp"
#include "core/engine/layer.hpp"
#include "core/planning/reflection_plan.hpp"
#include "core/planning/wet_stages.hpp"

namespace ffdn {
namespace {

/// A frozen tail is meant to be heard with no input, so `freeze` holds the gate open.
DynamicsSetup dynamics_of(const Settings& settings) {
    return {.duck_db = static_cast<float>(settings.duck_db),
            .duck_threshold_db = static_cast<float>(settings.duck_threshold_db),
            .duck_release_seconds = static_cast<float>(settings.duck_release_ms / 1000),
            .gate_seconds = settings.freeze ? 0 : static_cast<float>(settings.gate_ms / 1000),
            .gate_threshold = static_cast<float>(std::pow(10, settings.gate_threshold_db / 20))};
}

}  // namespace

LayerPlan::LayerPlan(Structures& structures, const Settings& settings)
    : voice_(structures.design(settings), settings, structures.format().layout),
      early_(plan_reflections({}, settings, settings, structures.format())),
      wet_chain_(design_wet_chain(settings, structures.format())) {
    const ReverbFormat& format = structures.format();
    layer_ = std::make_shared<Layer>(format.inputs, format.outputs, format.sample_rate,
                                     BlockSize(shortest_main_delay(format.sample_rate)),
                                     dynamics_of(settings));
}

double LayerPlan::loudness() const {
    const double early = early_.reflections && early_.reflections->is_awake() ? silence_level : 0;
    const double late = voice_.loudness() * std::pow(10, settings().late_db / 20);
    return layer_->level() * std::max(early, late);
}

void LayerPlan::move_towards(Structures& structures, const Settings& wanted) {
    const Settings next = voice_.allowed_now(wanted);
    const ReverbFormat& format = structures.format();
    early_ = plan_reflections(early_, settings(), next, format);
    if (wet_chain_differs(settings(), next)) wet_chain_ = design_wet_chain(next, format);
    voice_.move_to(structures, next);
}

LayerSetup LayerPlan::setup() const {
    return {layer_,
            voice_.setup(),
            static_cast<float>(level_gain(settings().late_db)),
            early_,
            wet_chain_,
            dynamics_of(settings()),
            settings().output_rotation_hz};
}

}  // namespace ffdn
