#include "server/control/address_tree.hpp"

#include <algorithm>
#include <utility>

#include "core/parameters/words.hpp"
#include "protocol/pattern.hpp"
#include "server/control/commands.hpp"
#include "server/control/status.hpp"

namespace ffdn {
namespace {

std::size_t view_index(const Parameter* parameter) {
    return parameter != nullptr ? parameter - parameters().data() : parameters().size();
}

/// In lower case, with a slash in front and none behind.
std::string normal_form(std::string_view address) {
    if (address.size() > 1 && address.ends_with('/')) address.remove_suffix(1);
    return (address.starts_with('/') ? "" : "/") + lower_case(address);
}

/// Takes "/name" off the front of `path`, and returns the name.
std::string_view take_part(std::string_view& path) {
    const std::size_t end = std::min(path.find('/', 1), path.size());
    const std::string_view part = path.substr(1, end - 1);
    path.remove_prefix(end);
    return part;
}

void take_from_budget(std::size_t& budget, std::size_t work) {
    if (work > budget) throw Refusal(ErrorCode::limit, "too many patterns at once");
    budget -= work;
}

/// Follows the pattern down from `top`, one part at a time.
std::vector<const Node*> matches_below(const Node& top, std::string_view pattern,
                                       std::size_t& budget) {
    std::vector<const Node*> reached{&top};
    while (!pattern.empty() && !reached.empty()) {
        const std::string_view part = take_part(pattern);
        std::vector<const Node*> next;
        if (part.empty() && !pattern.empty()) {
            // OSC 1.1's `//` stands for any number of levels, or none.
            next = reached;
            for (std::size_t at = 0; at < next.size(); ++at) {
                const Node& node = *next[at];
                take_from_budget(budget, node.children.size() + 1);
                for (const Node* child : node.children) next.push_back(child);
            }
        } else {
            for (const Node* node : reached) {
                take_from_budget(budget, node->children.size() * (part.size() + 1));
                for (const Node* child : node->children) {
                    if (matches_pattern(part, child->name())) next.push_back(child);
                }
            }
        }
        std::ranges::sort(next, {}, &Node::index);
        next.erase(std::ranges::unique(next).begin(), next.end());
        reached = std::move(next);
    }
    // A recall changes every reverb, so like a command it needs its exact address.
    std::erase_if(reached,
                  [](const Node* node) { return !node->has_value() || node->role == Role::scene; });
    return reached;
}

const Node* child_named(const Node& node, std::string_view name) {
    const auto found = std::ranges::find(node.children, name, &Node::name);
    return found != node.children.end() ? *found : nullptr;
}

}  // namespace

AddressTree::AddressTree(std::span<const ReverbState> reverbs) {
    Node& root = nodes_.emplace_back(Node{"/"});
    by_address_["/"] = &root;
    // The scene comes first, so that a snapshot that is sent back keeps the edits made since.
    scene_ = &add_ahead(scene_command_word, reverbs);
    Node& scenes = add_ahead(scenes_command_word, reverbs);
    scenes_ = &scenes;
    for (const CommandWord& command : scene_commands) {
        add(scenes, command.name, {.role = command.role, .help = command.help});
    }
    for (std::size_t reverb = 0; reverb < reverbs.size(); ++reverb) {
        add_reverb(reverb, reverbs[reverb].name);
    }
    Node& status = add(root, "status", {});
    const auto add_fields = [&](Node& parent, auto fields, std::size_t reverb) {
        for (const StatusField& field : fields) {
            // A reverb may have the name of a field that is newer than it, and keeps its addresses.
            if (&parent == &status &&
                std::ranges::count(reverbs, field.name, &ReverbState::name) > 0) {
                continue;
            }
            add(parent, field.name,
                {.role = Role::status, .help = field.help, .reverb = reverb, .status = &field});
        }
    };
    add_fields(status, daemon_status_fields(), 0);
    for (std::size_t reverb = 0; reverb < reverbs.size(); ++reverb) {
        add_fields(add(status, reverbs[reverb].name, {}), reverb_status_fields(), reverb);
    }
    for (const CommandWord& command : daemon_commands) {
        if (std::ranges::count(reverbs, command.name, &ReverbState::name) > 0) continue;
        add(root, command.name, {.role = command.role, .help = command.help});
    }
}

Node& AddressTree::add_ahead(const CommandWord& command, std::span<const ReverbState> reverbs) {
    const bool is_hidden = std::ranges::count(reverbs, command.name, &ReverbState::name) > 0;
    Node parent{is_hidden ? "/" + reverbs.front().name : ""};
    return add(parent, command.name, {.role = command.role, .help = command.help});
}

Node& AddressTree::add(Node& parent, std::string_view name, Node node) {
    node.address = (&parent == &root() ? "" : parent.address) + "/" + std::string(name);
    node.index = nodes_.size();
    if (const Node* ahead = at(node.address)) {
        parent.children.push_back(ahead);
        return nodes_[ahead->index];
    }
    Node& added = nodes_.emplace_back(std::move(node));
    parent.children.push_back(&added);
    by_address_[added.address] = &added;
    return added;
}

void AddressTree::add_reverb(std::size_t reverb, const std::string& name) {
    Node& top = add(nodes_.front(), name, {.reverb = reverb});
    std::vector<Views>& views = views_.emplace_back(parameters().size() + 1);
    const auto add_view = [&](Node& parent, const Parameter& parameter, Role role) {
        return &add(
            parent, parameter.name,
            {.role = role, .help = parameter.help, .reverb = reverb, .parameter = &parameter});
    };

    // The preset comes first, so that a snapshot that is sent back restores the sound.
    views.back().value =
        &add(top, "preset", {.role = Role::preset, .help = preset_help, .reverb = reverb});
    for (const Parameter& parameter : parameters()) {
        Views& view = views[view_index(&parameter)];
        view.value = add_view(top, parameter, Role::value);
        if (parameter.kind != Kind::bands) continue;
        // `decay_bands` has `decay_band_1` and so on, for clients with no control for ten numbers.
        const std::string singular(parameter.name.substr(0, parameter.name.size() - 1));
        for (std::size_t band = 0; band < band_count; ++band) {
            view.bands.push_back(&add(top, singular + "_" + std::to_string(band + 1),
                                      {.role = Role::band,
                                       .help = parameter.help,
                                       .reverb = reverb,
                                       .parameter = &parameter,
                                       .band = band}));
        }
    }
    for (const CommandWord& command : reverb_commands) {
        add(top, command.name, {.role = command.role, .help = command.help, .reverb = reverb});
    }
    // So that these have an address even where a reverb has their name.
    for (const CommandWord& command :
         {panic_command, resume_command, events_command, scene_command_word, scenes_command_word}) {
        add(top, command.name,
            {.role = command.role,
             .help = command.help,
             .reverb = reverb,
             .is_alias = command.role == Role::scene || command.role == Role::scenes});
    }

    Node& norm = add(top, "norm", {.reverb = reverb});
    Node& text = add(top, "text", {.reverb = reverb});
    for (const Parameter& parameter : parameters()) {
        Views& view = views[view_index(&parameter)];
        if (parameter.kind != Kind::bands) view.norm = add_view(norm, parameter, Role::norm);
        view.text = add_view(text, parameter, Role::text);
    }
    views.back().text = &add(text, "preset", {.role = Role::preset_text, .reverb = reverb});
}

const Views& AddressTree::views(std::size_t reverb, const Parameter* parameter) const {
    return views_[reverb][view_index(parameter)];
}

const Node* AddressTree::scene_command(std::string_view name) const {
    return child_named(*scenes_, name);
}

const Node* AddressTree::at(const std::string& address) const {
    const auto found = by_address_.find(address);
    return found != by_address_.end() ? found->second : nullptr;
}

const Node* AddressTree::find(std::string_view address) const {
    if (address.empty()) return nullptr;
    const std::string path = normal_form(address);
    if (const Node* node = at(path)) return node;
    if (const Node* node = at(first_reverb().address + path)) return node;
    constexpr std::string_view status = "/status/";
    if (!path.starts_with(status)) return nullptr;
    return at("/status" + first_reverb().address + "/" + path.substr(status.size()));
}

const Node* AddressTree::find_with_target(std::string_view address,
                                          std::string_view& target) const {
    if (const Node* node = find(address)) return node;
    if (address.ends_with('/')) address.remove_suffix(1);
    std::size_t slash = address.rfind('/');
    if (slash == address.npos || slash + 1 == address.size()) return nullptr;
    const Node* command = find(address.substr(0, slash));
    if (command == nullptr && slash > 0) {
        // What is learnt may have two parts, as in `/reverb/learn/step/preset`.
        slash = address.rfind('/', slash - 1);
        command = slash == address.npos ? nullptr : find(address.substr(0, slash));
        if (command != nullptr && command->role != Role::learn && command->role != Role::forget) {
            return nullptr;
        }
    }
    if (command == nullptr || !command->takes_target()) return nullptr;
    target = address.substr(slash + 1);
    return command;
}

std::vector<const Node*> AddressTree::match(std::string_view pattern, std::size_t& budget) const {
    check_pattern(pattern);
    const std::string path = normal_form(pattern);
    std::vector<const Node*> found = matches_below(root(), path, budget);
    // With its slash a pattern is whole, so that `/*` can't reach into a reverb.
    if (found.empty() && !pattern.starts_with('/')) {
        found = matches_below(first_reverb(), path, budget);
    }
    return found;
}

std::string AddressTree::why_unknown(std::string_view address) const {
    if (is_pattern(address)) return "no value matches " + in_quotes(address);
    const std::string path = normal_form(address);
    std::string_view rest = path;
    std::string_view part = take_part(rest);
    const bool first_part_known = child_named(root(), part) != nullptr;
    const Node* parent = first_part_known ? &root() : &first_reverb();
    for (const Node* child = nullptr;
         !rest.empty() && (child = child_named(*parent, part)) != nullptr; parent = child) {
        part = take_part(rest);
    }

    std::vector<std::string_view> names;
    names.reserve(parent->children.size());
    for (const Node* child : parent->children) names.push_back(child->name());
    const bool at_top = !first_part_known && parent == &first_reverb();
    if (at_top) {
        if (!rest.empty()) names = {"norm", "text", "fade", "toggle", "step", "learn", "forget"};
        for (const Node* child : root().children) names.push_back(child->name());
    }
    if (names.empty()) return "no address " + in_quotes(address);
    std::string what =
        (parent->address + "/").starts_with("/status/") ? "status field" : "parameter";
    if (at_top && !rest.empty()) what = "reverb";
    std::string hint = did_you_mean(part, names);
    for (const Node* child : parent->children) {
        if (hint.empty() && child->parameter != nullptr && child->parameter->is_also_called(part)) {
            hint = "; did you mean " + in_quotes(child->name()) + "?";
        }
    }
    return "no " + what + " " + in_quotes(part) + hint;
}

}  // namespace ffdn
