#include "core/planning/scene_builder.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "core/design/matrix_shape.hpp"
#include "core/parameters/changes.hpp"

namespace ffdn {
namespace {

/// The one that takes input, and three earlier presets that spill over.
constexpr std::size_t most_layers = 4;

/// An old sound stays as it was, but follows the switches that belong to no preset.
Settings spilling(const LayerPlan& layer, const Settings& wanted) {
    Settings settings = layer.settings();
    settings.freeze = wanted.freeze;
    settings.mute = wanted.mute;
    settings.bypass = wanted.bypass;
    return settings;
}

}  // namespace

SceneBuilder::SceneBuilder(ReverbFormat format, const Settings& settings)
    : structures_(std::move(format)), settings_(settings) {
    layers_.emplace_back(structures_, settings);
}

void SceneBuilder::elapse(std::size_t frames) {
    for (LayerPlan& layer : layers_) layer.elapse(frames);
}

bool SceneBuilder::is_settling() const {
    return layers_.empty() || std::ranges::any_of(layers_, &LayerPlan::is_settling);
}

bool SceneBuilder::can_move_towards(const Settings& wanted, bool is_silent) const {
    return layers_.empty() || layers_.front().can_move_towards(wanted, is_silent) ||
           std::ranges::any_of(std::span(layers_).subspan(1), [&](const LayerPlan& layer) {
               return layer.can_move_towards(spilling(layer, wanted), false);
           });
}

void SceneBuilder::move_towards(const Settings& wanted, Ringing ringing, bool is_silent) {
    if (ringing == Ringing::is_cleared) layers_.clear();
    const bool starts_anew = layers_.empty() || (ringing == Ringing::spills_over && !is_silent);
    if (starts_anew) {
        layers_.emplace(layers_.begin(), structures_, wanted);
    } else {
        layers_.front().move_towards(structures_, wanted, is_silent);
    }
    let_old_layers_ring(wanted, starts_anew);
    settings_ = layers_.front().settings();
}

void SceneBuilder::let_old_layers_ring(const Settings& wanted, bool has_new_layer) {
    // The layer that has just been replaced stays, as it may have been fed since it was looked at.
    const auto older = layers_.begin() + (has_new_layer && layers_.size() > 1 ? 2 : 1);
    layers_.erase(std::remove_if(older, layers_.end(),
                                 [](const LayerPlan& layer) { return layer.loudness() == 0; }),
                  layers_.end());
    if (layers_.size() > most_layers) {
        layers_.erase(
            std::ranges::min_element(layers_.begin() + 1, layers_.end(), {}, &LayerPlan::loudness));
    }
    for (LayerPlan& layer : std::span(layers_).subspan(1)) {
        layer.move_towards(structures_, spilling(layer, wanted), false);
    }
}

bool SceneBuilder::move_without_design(const Settings& wanted, bool clear) {
    const Settings before = settings_;
    copy_parameters({Change::gains}, wanted, settings_);
    if (clear) layers_.clear();
    for (LayerPlan& layer : layers_) {
        layer.take_gains(&layer == layers_.data() ? wanted : spilling(layer, wanted));
    }
    return clear || settings_ != before;
}

Scene SceneBuilder::scene() const {
    const double mix = settings_.mix;
    const double dry = settings_.bypass || settings_.keep_dry ? 1 : 1 - mix;
    Scene scene{.layers = {},
                .dry = settings_.mute ? 0 : static_cast<float>(dry),
                .wet = static_cast<float>(mix * std::pow(10, settings_.gain_db / 20)),
                .ffm = settings_.ffm,
                .stages = matrix_shape(settings_, structures_.format().sample_rate).stages};
    for (const LayerPlan& layer : layers_)
        scene.layers.push_back(layer.setup(scene.layers.empty()));
    return scene;
}

}  // namespace ffdn
