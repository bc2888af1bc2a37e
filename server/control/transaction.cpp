#include "server/control/transaction.hpp"

#include <algorithm>
#include <utility>

#include "core/parameters/text.hpp"
#include "core/parameters/values.hpp"
#include "protocol/osc.hpp"
#include "protocol/pattern.hpp"
#include "server/control/arguments.hpp"
#include "server/control/help.hpp"

namespace ffdn {
namespace {

/// In units of the budget.
constexpr std::size_t cost_of_refusal = 200;

/// Touch surfaces report touches, tilt and page changes unasked. An error that comes back to us
/// must not draw another.
bool is_chatter(const Message& message) {
    const std::string& address = message.address;
    if (address.ends_with("/z") || address == "/accxyz" || address == "/error") return true;
    if (address.find('/', 1) != address.npos) return false;
    return message.arguments.empty() || address.starts_with("/page") ||
           address.find_first_not_of("/0123456789") == address.npos;
}

[[noreturn]] void refuse_arguments(const Node& node) {
    throw Refusal(ErrorCode::type, std::string(node.name()) + " takes no value");
}

}  // namespace

void Transaction::add(const Message& message) {
    if (is_pattern(message.address)) return add_pattern(message);
    std::string_view target;
    if (const Node* node = controller_.tree().find_with_target(message.address, target)) {
        return target.empty() ? add_exact(*node, message) : add_targeted(*node, target, message);
    }
    if (dialect_ == Dialect::osc && is_chatter(message)) return;
    throw Refusal(ErrorCode::unknown, controller_.tree().why_unknown(message.address));
}

void Transaction::add_pattern(const Message& message) {
    if (add_fade_pattern(message)) return;
    const AddressTree& tree = controller_.tree();
    const std::vector<const Node*> nodes = tree.match(message.address, budget_);
    std::optional<Refusal> first_misfit;
    bool taken = false;
    for (const Node* node : nodes) {
        // `//decay 3` must not set the decay and then its fader, nor `decay* 2` every band.
        const bool is_second_address =
            node->role == Role::band || (node->role == Role::norm && !message.arguments.empty());
        if (is_second_address &&
            std::ranges::binary_search(
                nodes, tree.views(node->reverb, node->parameter).value->index, {}, &Node::index)) {
            continue;
        }
        try {
            add_exact(*node, message);
            taken = true;
        } catch (const Refusal& refusal) {
            // As in OSC, the addresses that take another kind of value let the message pass.
            const ErrorCode code = refusal.code();
            if (code == ErrorCode::range || code >= ErrorCode::denied) throw;
            if (!first_misfit) first_misfit = refusal;
            spend(cost_of_refusal);
        }
    }
    if (taken) return;
    throw first_misfit.value_or(Refusal(ErrorCode::unknown, tree.why_unknown(message.address)));
}

void Transaction::add_exact(const Node& node, const Message& message) {
    const bool bare = message.arguments.empty();
    if (node.is_trigger()) {
        spend(cost_of_value);
        if (fires_trigger(message, node.name())) fire(node);
        return;
    }
    const auto* word = bare ? nullptr : std::get_if<std::string>(&message.arguments.front());
    if (node.takes_target() && word != nullptr) {
        return add_targeted(
            node, *word,
            {message.address, {message.arguments.begin() + 1, message.arguments.end()}});
    }

    switch (node.role) {
        case Role::fade:
        case Role::toggle:
        case Role::step:
        case Role::learn:
        case Role::forget:
            throw Refusal(ErrorCode::type, std::string(node.name()) + " needs a parameter's name");
        case Role::save: return save_preset(node, message);
        case Role::scene: return add_scene(node, message);
        case Role::scene_edit: return edit_scenes(node, message);
        case Role::scenes:
            if (!bare) refuse_arguments(node);
            return list_scenes(node);
        case Role::bindings:
            if (!bare) refuse_arguments(node);
            return list_bindings(node);
        case Role::presets:
            if (!bare) refuse_arguments(node);
            for (std::string& name : controller_.host().preset_names()) {
                answer({node.address, {std::move(name)}});
            }
            return;
        case Role::events:
            if (!bare) refuse_arguments(node);
            return list_events(node);
        case Role::sync:
        case Role::ping:
            // The OSC answer carries a value, so that it draws no other if it is sent back.
            if (!bare && dialect_ == Dialect::text) refuse_arguments(node);
            if (bare && dialect_ == Dialect::osc) answer({node.address, {1}});
            sync = sync || (bare && node.role == Role::sync);
            return;
        case Role::help:
            for (Message& line : help_lines(message, controller_)) answer(std::move(line));
            return;
        case Role::session:
            throw Refusal(ErrorCode::failed, std::string(node.name()) + " needs a connection");
        default:
            if (bare) return query(node);
            write(node, message);
            request(node.reverb, {.is_preset = node.role == Role::preset});
    }
}

void Transaction::fire(const Node& trigger) {
    switch (trigger.role) {
        case Role::undo: return undo(trigger.reverb);
        case Role::next_scene:
        case Role::previous_scene: return step_scene(trigger);
        case Role::panic: return panic();
        case Role::resume: return resume();
        case Role::clear: return engine_steps.push_back({trigger.reverb, Trigger::clear});
        default: return engine_steps.push_back({trigger.reverb, Trigger::impulse});
    }
}

void Transaction::query(const Node& node) {
    if (node.has_value()) return answer(controller_.read(node, state(node.reverb)));
    const bool is_reverb = node.children.front()->role == Role::preset;
    // No parameter holds recorded reflections, so only their preset can bring them back.
    if (const ReverbState& now = state(node.reverb);
        is_reverb && !now.settings.recorded.is_empty()) {
        const auto preset = controller_.presets().find(now.preset);
        if (preset && preset->settings.recorded == now.settings.recorded)
            query(*node.children.front());
    }
    for (const Node* child : node.children) {
        const bool stored = child->role == Role::value && child->parameter->is_stored();
        if (child->role == Role::scene) continue;
        if (is_reverb ? stored : child->has_value() || child->role == Role::container) {
            query(*child);
        }
    }
}

void Transaction::list_events(const Node& command) {
    const EventClock::time_point now = EventClock::now();
    for (Event& event : event_log().recent()) {
        const auto ago = std::chrono::ceil<std::chrono::milliseconds>(now - event.last);
        answer({command.address,
                {std::string(name_of(event.kind)), static_cast<std::int64_t>(event.count),
                 std::chrono::duration<double>(ago).count(), std::move(event.text)}});
    }
}

void Transaction::write(const Node& node, const Message& message) {
    spend(cost_of_value);
    if (!node.is_writable()) {
        const char* why = node.has_value() ? " is read-only" : " holds several values; name one";
        throw Refusal(ErrorCode::readonly, node.address + why);
    }
    if (node.role == Role::preset) {
        return load_preset(node.reverb,
                           controller_.presets().named(name_or_number_from(message, "preset")));
    }
    if (repeats_value(node, message)) {
        if (!state(node.reverb).fades.are_running()) return;
        return changed_state(node.reverb).fades.stop(*node.parameter, node.band_if_one());
    }
    if (node.role == Role::norm) return write_norm(node, message);
    if (node.role == Role::band) return write_band(node, message);

    write_clamped(node, value_from(message, *node.parameter));
}

void Transaction::write_band(const Node& node, const Message& message) {
    auto bands = std::get<Bands>(get_value(*node.parameter, state(node.reverb).settings));
    bands[node.band] = number_from(message, node.name());
    write_clamped(node, bands);
}

/// Text is not clamped, so a value out of range is refused.
void Transaction::write_clamped(const Node& node, const Value& sent) {
    if (dialect_ == Dialect::text) return write_value(node, sent, false);
    const Value value = nearest_value(*node.parameter, state(node.reverb).settings, sent,
                                      controller_.host().sample_rate());
    write_value(node, value, value != sent);
}

void Transaction::write_norm(const Node& node, const Message& message) {
    const Parameter& parameter = *node.parameter;
    const double top = parameter.kind == Kind::choice ? parameter.maximum : 1;
    const std::string name = "norm/" + std::string(parameter.name);
    const double sent = number_from(message, name);
    const double norm = std::clamp(sent, 0.0, top);
    if (norm != sent && dialect_ == Dialect::text) {
        throw Refusal(ErrorCode::range,
                      name + " is 0 to " + format_number(top) + ", not " + format_number(sent));
    }
    // A fader between two steps is not corrected, since that would drag it.
    const Value wanted = state(node.reverb).limits.of(parameter).from_norm(norm);
    const Value value = nearest_value(parameter, state(node.reverb).settings, wanted,
                                      controller_.host().sample_rate());
    write_value(node, value, norm != sent || value != wanted);
}

Settings Transaction::limited_with(const Node& node, const Value& value, bool& corrected) const {
    const Parameter& parameter = *node.parameter;
    const ReverbState& now = state(node.reverb);
    const double rate = controller_.host().sample_rate();
    const auto pass_limit = [&](const Parameter& limited, const Value& beyond) {
        corrected = true;
        if (dialect_ == Dialect::text)
            throw Refusal(ErrorCode::range, now.limits.why_not(limited, beyond));
    };
    const Value nearest = now.limits.nearest(parameter, value);
    if (nearest != value) pass_limit(parameter, value);
    Settings wanted = now.settings;
    set_value(parameter, wanted, nearest, rate);

    // By way of `density`, one parameter may take another past its limit.
    Settings allowed = now.within_limits(wanted);
    const Parameter* other = now.limits.first_passed(wanted, rate);
    if (other != nullptr &&
        get_value(parameter, allowed, rate) != get_value(parameter, wanted, rate)) {
        pass_limit(*other, get_value(*other, wanted, rate));
    }
    return allowed;
}

void Transaction::write_value(const Node& node, const Value& value, bool corrected) {
    // Clamped to off, a mute would open a reverb that was shut for safety, or pass for a choice.
    const bool is_barred_mute = node.parameter->name == "mute" && value == Value(1.0) &&
                                !state(node.reverb).limits.of(*node.parameter).allows(1);
    if (is_barred_mute && state(node.reverb).settings.mute) return;
    const Settings settings = limited_with(node, value, corrected);
    if (is_barred_mute) return query(node);
    ReverbState& changed = changed_state(node.reverb);
    if (settings.ffm == MatrixType::custom && !changed.why_no_custom.empty()) {
        throw Refusal(ErrorCode::failed, "ffm can't be custom: " + changed.why_no_custom);
    }
    const bool is_edit = node.parameter->scope != Scope::reverb && settings != changed.settings;
    if (is_edit && !std::exchange(changed.is_being_edited, true))
        changed.before_change = changed.sound_to_keep();
    changed.fades.stop(*node.parameter, node.band_if_one());
    changed.settings = settings;
    if (node.parameter->saved == Saved::once_chosen) {
        changed.mute_is_chosen = true;
        changed.is_muted_by_panic = false;
    }
    if (corrected && dialect_ == Dialect::osc) query(node);
}

/// A float can't hold every value, so a client that repeats what it was told must change nothing.
bool Transaction::repeats_value(const Node& node, const Message& message) const {
    return std::holds_alternative<float>(message.arguments.front()) &&
           with_basic_types(controller_.read(node, state(node.reverb))).arguments ==
               message.arguments;
}

void Transaction::request(std::size_t reverb, Arrival arrival) {
    if (states.contains(reverb)) changed_state(reverb).keep_to_limits();
    const ReverbState& now = state(reverb);
    arrival.is_preset = arrival.is_preset && now.settings.spillover;
    const NewSettings next{now.for_engine(), now.fades.with_crossfade(arrival)};
    const auto last = std::find_if(engine_steps.rbegin(), engine_steps.rend(),
                                   [&](const EngineStep& step) { return step.reverb == reverb; });
    const ReverbState& before = controller_.reverbs()[reverb];
    const bool is_unchanged = now.settings == before.settings && now.fades == before.fades &&
                              now.is_muted_by_panic == before.is_muted_by_panic;
    if (is_unchanged && last == engine_steps.rend()) return;
    auto* edit = last != engine_steps.rend() ? std::get_if<NewSettings>(&last->change) : nullptr;
    if (edit != nullptr && edit->arrival.is_edit() && arrival.is_edit()) {
        *edit = next;
    } else {
        engine_steps.push_back({reverb, next});
    }
}

void Transaction::answer(Message message) {
    spend(cost_of_value);
    answers.push_back(std::move(message));
}

void Transaction::spend(std::size_t work) {
    if (work > budget_) {
        throw Refusal(ErrorCode::limit, "too much at once; send it in smaller bundles");
    }
    budget_ -= work;
}

const ReverbState& Transaction::state(std::size_t reverb) const {
    const auto changed = states.find(reverb);
    return changed != states.end() ? changed->second : controller_.reverbs()[reverb];
}

ReverbState& Transaction::changed_state(std::size_t reverb) {
    return states.try_emplace(reverb, controller_.reverbs()[reverb]).first->second;
}

}  // namespace ffdn
