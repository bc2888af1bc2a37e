#include "server/midi/target.hpp"

#include <algorithm>
#include <cmath>
#include <variant>

#include "core/parameters/text.hpp"
#include "core/parameters/utf8.hpp"
#include "core/parameters/values.hpp"
#include "core/parameters/words.hpp"
#include "protocol/pattern.hpp"
#include "server/control/controller.hpp"

namespace ffdn {
namespace {

[[noreturn]] void refuse_row(const std::string& why) { throw Refusal(ErrorCode::type, why); }

/// As AddressTree::find_with_target, but the scenes have one node, whichever reverb is named.
const Node* find_address(std::string_view address, const AddressTree& tree,
                         std::string_view& last_part) {
    const Node* const node = tree.find_with_target(address, last_part);
    if (node == nullptr) return nullptr;
    if (node->role == Role::scene) return &tree.scene();
    const Node* const command =
        node->role == Role::scenes ? tree.scene_command(lower_case(last_part)) : nullptr;
    if (command == nullptr) return node;
    last_part = {};
    return command;
}

MidiTarget::Kind kind_of(const Node& node) {
    if (node.is_trigger()) return MidiTarget::Kind::command;
    switch (node.role) {
        case Role::value:
        case Role::band:
        case Role::norm: return MidiTarget::Kind::parameter;
        case Role::preset: return MidiTarget::Kind::preset;
        case Role::scene: return MidiTarget::Kind::scene;
        case Role::fade:
        case Role::toggle:
        case Role::step: return MidiTarget::Kind::command;
        case Role::container: refuse_row(node.address + " holds several values; name one");
        default:
            refuse_row(node.address + (node.has_value() ? " is read-only" : " can't be mapped"));
    }
}

/// One band is a plain number.
Parameter as_one_number(Parameter parameter) {
    if (parameter.kind == Kind::bands) parameter.kind = Kind::real;
    return parameter;
}

double value_in_range(const Parameter& parameter, const std::string& text) {
    const Parameter single = as_one_number(parameter);
    const double value = std::get<double>(parse_value(single, text));
    const bool is_a_step =
        single.kind == Kind::real || value == from_norm(single, to_norm(single, value));
    if (value < single.minimum || value > single.maximum || !is_a_step) {
        throw Refusal(ErrorCode::range, std::string(single.name) + " is " + describe_range(single) +
                                            ", not " + in_quotes(text));
    }
    return value;
}

void find_parameter_values(MidiTarget& target, const MidiBinding& binding, const Node& node) {
    const Parameter& parameter = *node.parameter;
    if (parameter.kind == Kind::bands && node.role != Role::band) {
        refuse_row(node.address + " is ten numbers; name one band");
    }
    if (node.role == Role::norm && (binding.range || !binding.value.empty())) {
        refuse_row("range and value are in the parameter's own unit, so leave out 'norm/'");
    }
    target.parameter = &parameter;
    target.band = node.band;
    target.bottom = parameter.minimum;
    target.top = parameter.maximum;
    if (binding.range) {
        target.bottom = value_in_range(parameter, binding.range->front());
        target.top = value_in_range(parameter, binding.range->back());
        if (target.bottom == target.top) refuse_row("range needs two different values");
    }
    if (!binding.value.empty()) target.pressed = value_in_range(parameter, binding.value.front());
}

std::optional<MidiMode> mode_of(const MidiBinding& binding, const MidiTarget& target) {
    using Control = MidiControl::Kind;
    const Control control = binding.control.kind;
    const bool is_command = target.kind == MidiTarget::Kind::command;
    const bool is_scene = target.kind == MidiTarget::Kind::scene;
    // A fader would fire every cue on its way.
    if (is_scene && binding.value.empty())
        refuse_row("name the scene that a press recalls, as in 'value: storm'");
    if (target.is_latching && control == Control::program) {
        refuse_row("a program is sent once for each press, so it can't be latching");
    }
    if (is_command || !binding.value.empty()) {
        const std::string row = is_command ? "a row for a command" : "a row with a value";
        const bool acts_on_press =
            target.is_latching || binding.mode.value_or(MidiMode::press) == MidiMode::press;
        if (!acts_on_press || binding.range) {
            refuse_row(row +
                       " acts once for each press, so it takes no mode but press or latching, and "
                       "no range");
        }
        if (control == Control::cc14) refuse_row(row + " needs a button, which cc14 is not");
        if (!is_command && !is_scene && binding.value.size() > 1)
            refuse_row(target.address + " takes one value");
        return std::nullopt;
    }
    const bool is_key = control == Control::note || control == Control::program;
    MidiMode mode = binding.mode.value_or(is_key ? MidiMode::toggle : MidiMode::absolute);
    if (mode == MidiMode::press) refuse_row("the mode press needs a value to send");
    if (target.is_latching) mode = MidiMode::toggle;
    const bool is_switch = mode == MidiMode::toggle || mode == MidiMode::hold;
    if (target.kind == MidiTarget::Kind::preset) {
        if (is_switch) refuse_row("name the preset that a press loads, as in 'value: plate'");
        if (binding.range) refuse_row("presets take no range; give the reverb a setlist");
    }
    if (control == Control::program && mode != MidiMode::toggle) {
        refuse_row("a program has no position and no release, so its only mode is toggle");
    }
    if (control == Control::note && !is_switch && mode != MidiMode::absolute) {
        refuse_row("a note's mode is toggle, hold, latching, or absolute for its velocity");
    }
    if (control == Control::cc14 && mode != MidiMode::absolute && mode != MidiMode::pickup) {
        refuse_row("the mode of cc14 is absolute or pickup");
    }
    return mode;
}

}  // namespace

bool is_same_address(std::string_view one, std::string_view other, const AddressTree& tree) {
    std::string_view one_target;
    std::string_view other_target;
    const Node* const node = find_address(one, tree, one_target);
    return node != nullptr && node == find_address(other, tree, other_target) &&
           equal_ignoring_case(one_target, other_target);
}

std::vector<std::string> presets_in_order(const Controller& controller, std::size_t reverb) {
    const std::vector<std::string>& setlist = controller.reverbs()[reverb].setlist;
    return setlist.empty() ? controller.host().preset_names() : setlist;
}

void load_preset_at(Controller& controller, std::size_t reverb, std::size_t index,
                    const std::function<void(const Reply&)>& done) {
    const ReverbState& state = controller.reverbs()[reverb];
    if (!state.setlist.empty()) return controller.load_song(reverb, index + 1, done);
    controller.execute({"/" + state.name + "/preset", {controller.host().preset_names().at(index)}},
                       done);
}

double MidiTarget::value(const Controller& controller) const {
    const Value now = get_value(*parameter, controller.reverbs()[reverb].settings,
                                controller.host().sample_rate());
    const auto* const bands = std::get_if<Bands>(&now);
    return bands != nullptr ? (*bands)[band] : std::get<double>(now);
}

double MidiTarget::position(const Controller& controller) const {
    if (kind == Kind::preset) {
        const std::vector<std::string> names = presets_in_order(controller, reverb);
        const ReverbState& state = controller.reverbs()[reverb];
        const auto index =
            state.setlist.empty()
                ? std::ranges::find(names, fold_case(state.preset), fold_case) - names.begin()
                : static_cast<std::ptrdiff_t>(state.setlist_place) - 1;
        if (index <= 0 || index >= std::ssize(names)) return 0;
        return static_cast<double>(index) / static_cast<double>(names.size() - 1);
    }
    const auto [first, last] = ends(controller);
    const double low = to_norm(*parameter, first);
    const double now = to_norm(*parameter, std::max(value(controller), parameter->minimum));
    return std::clamp((now - low) / (to_norm(*parameter, last) - low), 0.0, 1.0);
}

std::pair<double, double> MidiTarget::ends(const Controller& controller) const {
    // A pedal that was down when a reload took its reverb away is still released.
    if (reverb >= controller.reverbs().size()) return {bottom, top};
    const Limit limit = controller.reverbs()[reverb].limits.of(*parameter, band);
    const std::pair narrow(limit.nearest(bottom), limit.nearest(top));
    // With no travel left, the control only shows where the value stands.
    return narrow.first == narrow.second ? std::pair(bottom, top) : narrow;
}

double MidiTarget::value_at(double position, const Controller& controller) const {
    const auto [first, last] = ends(controller);
    if (position <= 0) return first;
    if (position >= 1) return last;
    const Parameter single = as_one_number(*parameter);
    return from_norm(single, std::lerp(to_norm(single, first), to_norm(single, last), position));
}

Message MidiTarget::message_at(double position, const Controller& controller) const {
    return {address, {value_at(position, controller)}};
}

MidiTarget find_midi_target(const MidiBinding& binding, const AddressTree& tree) {
    if (const std::string to = lower_case(binding.to); is_pattern(to)) {
        if (!to.ends_with("/fade") && to.find("/fade/") == to.npos)
            refuse_row("a row's only pattern is for a fade, as in '/*/fade/gain'");
        MidiTarget fade{.address = to, .is_latching = binding.mode == MidiMode::latching};
        fade.mode = mode_of(binding, fade);
        return fade;
    }
    std::string_view last_part;
    const Node* const node = find_address(binding.to, tree, last_part);
    if (node == nullptr) throw Refusal(ErrorCode::unknown, tree.why_unknown(binding.to));
    MidiTarget target{.kind = kind_of(*node), .address = node->address, .reverb = node->reverb};
    if (!last_part.empty()) target.address += "/" + lower_case(last_part);
    target.is_latching = binding.mode == MidiMode::latching;
    target.mode = mode_of(binding, target);
    if (target.kind == MidiTarget::Kind::parameter) find_parameter_values(target, binding, *node);
    if (node->role == Role::norm) {
        target.address = tree.views(node->reverb, node->parameter).value->address;
    }
    const bool has_choices =
        target.kind == MidiTarget::Kind::preset ||
        (target.parameter != nullptr && target.parameter->kind == Kind::choice && !binding.range);
    if (has_choices) {
        target.step_address = target.address;
        target.step_address.insert(target.address.rfind('/'), "/step");
    }
    return target;
}

}  // namespace ffdn
