// The part of a Transaction that a performer's buttons, encoders and cues use: fade, toggle, step,
// undo, panic and resume.
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/parameters/text.hpp"
#include "core/parameters/values.hpp"
#include "core/parameters/words.hpp"
#include "protocol/pattern.hpp"
#include "server/control/arguments.hpp"
#include "server/control/transaction.hpp"

namespace ffdn {
namespace {

/// More would wrap round or reach an end anyway.
constexpr double most_steps = 1e6;

/// At least one step of its own, for a whole number whose steps are wider than those asked for.
double stepped_along_taper(const Limit& travel, double value, double hundredths) {
    const Parameter& parameter = *travel.parameter;
    const double next =
        travel.from_norm(std::clamp(travel.to_norm(value) + hundredths / 100, 0.0, 1.0));
    if (next != value || is_continuous(parameter)) return next;
    const double direction = std::copysign(1.0, hundredths);
    return std::clamp(
        parameter.kind == Kind::power_of_two ? value * std::exp2(direction) : value + direction,
        travel.low, travel.high);
}

}  // namespace

void Transaction::refuse_target(const Node& command, const Node& target, const std::string& takes) {
    throw Refusal(ErrorCode::type, std::string(command.name()) + " takes " + takes + ", and " +
                                       std::string(target.name()) + " is none");
}

const Node& Transaction::target_of(const Node& command, std::string_view name) const {
    if (name.find('/') != name.npos) {
        throw Refusal(
            ErrorCode::unknown,
            std::string(command.name()) + " takes a name with no slash, not " + in_quotes(name));
    }
    const AddressTree& tree = controller_.tree();
    const std::string address = "/" + state(command.reverb).name + "/" + lower_case(name);
    const Node* target = tree.at(address);
    if (target == nullptr) throw Refusal(ErrorCode::unknown, tree.why_unknown(address));
    return *target;
}

void Transaction::add_targeted(const Node& command, std::string_view name, const Message& message) {
    spend(cost_of_value);
    switch (command.role) {
        case Role::presets: return add_preset_command(name, message);
        case Role::scenes: return add_scene_command(name, message);
        case Role::bindings: return add_binding_command(command, name, message);
        case Role::learn:
        case Role::forget: return add_lesson(command, lower_case(name), message);
        case Role::fade: return fade(command, target_of(command, name), message);
        case Role::step: return step(command, target_of(command, name), message);
        default: break;
    }
    const Node& target = target_of(command, name);
    if (target.role != Role::value || target.parameter->kind != Kind::toggle) {
        refuse_target(command, target, "a switch");
    }
    if (fires_trigger(message, "toggle")) step(command, target, {});
}

double Transaction::fade_time(double asked) const {
    const double seconds = std::clamp(asked, 0.0, longest_fade_seconds);
    if (seconds != asked && dialect_ == Dialect::text) {
        throw Refusal(ErrorCode::range, "a fade's time is 0 to " +
                                            format_number(longest_fade_seconds) + " s, not " +
                                            format_number(asked));
    }
    return seconds + 0.0;
}

bool Transaction::add_fade_pattern(const Message& message) {
    const std::string address = lower_case(message.address);
    const std::size_t reverb_end = address.find('/', 1);
    if (reverb_end == address.npos) return false;
    const std::string rest = address.substr(reverb_end);
    if ((rest != "/fade" && !rest.starts_with("/fade/")) || is_pattern(rest)) return false;

    // Only a reverb has a `preset`, so this finds the reverbs, by `//` too.
    const std::string reverbs = address.substr(0, reverb_end);
    bool is_taken = false;
    for (const Node* node : controller_.tree().match(reverbs + "/preset", budget_)) {
        if (node->role != Role::preset) continue;
        add({"/" + state(node->reverb).name + rest, message.arguments});
        is_taken = true;
    }
    if (!is_taken) throw Refusal(ErrorCode::unknown, "no reverb matches " + in_quotes(reverbs));
    return true;
}

void Transaction::fade(const Node& command, const Node& target, Message message) {
    const bool is_preset = target.role == Role::preset;
    if (!is_preset && (target.parameter == nullptr || !is_continuous(*target.parameter))) {
        refuse_target(command, target, "a preset or a continuous parameter");
    }
    if (message.arguments.size() < 2) {
        throw Refusal(ErrorCode::type,
                      "fade needs a value and then a time, as in 'fade decay 8 3s'");
    }
    const double seconds = fade_time(take_seconds(message, "a fade's time"));

    // A plain set finds the end, with all its checks. What can fade then goes back to its start.
    const Settings from = state(target.reverb).settings;
    write(target, message);
    ReverbState& changed = changed_state(target.reverb);
    if (is_preset) {
        changed.fades.start_preset(from, changed.settings, seconds);
    } else {
        changed.fades.start(*target.parameter, target.band_if_one(), from, changed.settings,
                            seconds);
    }
    changed.fades.advance(0, changed.settings);
    const bool crossfades = is_preset || target.parameter->moves_a_delay();
    request(target.reverb, {is_preset, crossfades ? changed.fades.crossfade_seconds() : 0});
}

void Transaction::step(const Node& command, const Node& target, const Message& message) {
    if (!target.takes_one_value()) refuse_target(command, target, "one value");
    const double steps = std::clamp(message.arguments.empty() ? 1 : number_from(message, "step"),
                                    -most_steps, most_steps);
    if (steps == 0) return;
    const auto whole_steps = static_cast<std::ptrdiff_t>(
        std::copysign(std::max(1.0, std::round(std::abs(steps))), steps));
    if (target.role == Role::preset) return step_preset(target.reverb, whole_steps);

    const Parameter& parameter = *target.parameter;
    const ReverbState& reverb = state(target.reverb);
    const double rate = controller_.host().sample_rate();
    Value value = get_value(parameter, reverb.settings, rate);
    double& number =
        target.role == Role::band ? std::get<Bands>(value)[target.band] : std::get<double>(value);
    const Limit travel = reverb.limits.of(parameter, target.band).travel();
    if (parameter.kind == Kind::choice || parameter.kind == Kind::toggle) {
        // A choice that may be out of reach is the last of its list, and is then passed over.
        const Needs needs = parameter.last_choice_needs;
        const bool lacks_last = (needs == Needs::network_file && !reverb.why_no_custom.empty()) ||
                                (needs == Needs::recording && reverb.settings.recorded.is_empty());
        std::vector<double> choices = travel.steps();
        if (lacks_last) std::erase(choices, parameter.maximum);
        const auto place = std::ranges::find(choices, number) - choices.begin();
        number = choices[wrapped(place + whole_steps, choices.size())];
    } else {
        number = stepped_along_taper(travel, number, steps);
    }
    write_value(target, nearest_value(parameter, reverb.settings, value, rate), false);
    request(target.reverb);
}

void Transaction::undo(std::size_t reverb) {
    const std::optional<EarlierSound> earlier = state(reverb).before_change;
    if (!earlier) return undo_recall();
    load_sound(reverb, *earlier);
    request(reverb, {.is_preset = true});
}

void Transaction::panic() {
    for (std::size_t reverb = 0; reverb < controller_.reverbs().size(); ++reverb) {
        ReverbState& changed = changed_state(reverb);
        changed.settings = std::exchange(changed.fades, {}).to_keep(changed.settings);
        changed.settings.freeze = false;
        // A mute that counted as somebody's choice would be opened by the lock.
        if (!changed.is_muted_despite_lock()) {
            changed.is_muted_by_panic |= !changed.settings.mute;
            changed.settings.mute = changed.mute_is_chosen = true;
        }
        request(reverb);
        engine_steps.push_back({reverb, Trigger::clear});
    }
    // Taking a recall back would open the reverbs, which `undo` never does after a panic.
    if (scenes().before_recall || scenes().fade.seconds > 0) {
        SceneState& show = scenes_to_change();
        show.before_recall.reset();
        show.fade = {};
    }
    deeds.push_back({EventKind::panic, "every reverb is muted"});
}

void Transaction::resume() {
    std::string opened;
    for (std::size_t reverb = 0; reverb < controller_.reverbs().size(); ++reverb) {
        if (!state(reverb).is_muted_by_panic) continue;
        ReverbState& changed = changed_state(reverb);
        changed.settings.mute = changed.is_muted_by_panic = false;
        request(reverb);
        opened += (opened.empty() ? "opened " : ", ") + changed.name;
    }
    deeds.push_back({EventKind::resume, opened.empty() ? "no reverb was muted by panic" : opened});
}

}  // namespace ffdn
