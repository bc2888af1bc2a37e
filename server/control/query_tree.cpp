#include "server/control/query_tree.hpp"

#include <algorithm>
#include <utility>

#include "protocol/osc.hpp"
#include "server/control/arguments.hpp"
#include "server/control/status.hpp"

namespace ffdn {
namespace {

void add_value(QueryNode& described, const Controller& controller, const Node& node) {
    described.access = node.is_writable() ? QueryAccess::read_write : QueryAccess::read;
    described.value = controller.read(node).arguments;
    for (const Argument& argument : described.value) {
        const char tag = type_tag(argument);
        // A switch that is off stays `F`, since libossia takes its value from the tag.
        described.types += tag == 'd' ? 'f' : tag;
    }
}

void add_parameter(QueryNode& described, const Parameter& parameter, const Limits& limits) {
    described.parameter = &parameter;
    described.unit = parameter.unit;
    Limit limit = limits.of(parameter);
    if (parameter.kind == Kind::toggle && !limit.is_lock()) return;
    for (const double step : limit.steps()) {
        described.allowed.push_back(arguments_for(parameter, step).front());
    }
    if (parameter.kind == Kind::choice || parameter.kind == Kind::toggle) return;
    for (std::size_t band = 1; parameter.kind == Kind::bands && band < band_count; ++band) {
        limit.low = std::min(limit.low, limits.of(parameter, band).low);
        limit.high = std::max(limit.high, limits.of(parameter, band).high);
    }
    described.range = {limit.low, limit.high};
}

void add_command(QueryNode& described, std::string types) {
    described.access = QueryAccess::write;
    described.types = std::move(types);
}

std::string types_of_scene_edit(std::string_view name) {
    if (name == "rename") return "ss";
    if (name == "move") return "si";
    return name == "time" ? "sf" : "s";
}

std::string label_of(const Node& node) {
    if (node.role == Role::band) {
        const std::string_view plural = node.parameter->label;
        return std::string(plural.substr(0, plural.size() - 1)) + " " +
               std::to_string(node.band + 1);
    }
    if (node.parameter != nullptr) return std::string(node.parameter->label);
    if (node.status != nullptr) return std::string(node.status->label);
    std::string label(node.name());
    // A container may bear a reverb's name, which stays as the user wrote it.
    if (node.role != Role::container) label.front() += 'A' - 'a';
    return label;
}

}  // namespace

std::optional<QueryNode> query_tree(const Controller& controller, const Node& node) {
    if (node.is_alias) return std::nullopt;
    QueryNode described{.address = node.address, .label = label_of(node)};
    if (node.has_value()) add_value(described, controller, node);
    const Limits& limits = controller.reverbs()[node.reverb].limits;
    if (node.parameter != nullptr && limits.is_read_only(*node.parameter))
        described.access = QueryAccess::read;
    if (node.role != Role::norm && node.role != Role::text) described.help = node.help;
    switch (node.role) {
        case Role::container:
        case Role::scenes:
            for (const Node* child : node.children) {
                if (auto part = query_tree(controller, *child)) {
                    described.children.push_back(std::move(*part));
                }
            }
            break;
        case Role::value: add_parameter(described, *node.parameter, limits); break;
        case Role::band: {
            const Limit limit = limits.of(*node.parameter, node.band);
            described.range = {limit.low, limit.high};
            described.unit = node.parameter->unit;
            break;
        }
        case Role::norm: {
            const Limit limit = limits.of(*node.parameter);
            const bool is_index = node.parameter->kind == Kind::choice;
            described.range = is_index ? QueryRange{limit.low, limit.high} : QueryRange{};
            break;
        }
        case Role::preset:
            for (std::string& name : controller.host().preset_names()) {
                described.allowed.emplace_back(std::move(name));
            }
            break;
        case Role::scene:
            for (const Scene& scene : controller.scenes().list.scenes()) {
                described.allowed.emplace_back(scene.name);
            }
            break;
        case Role::status:
            described.unit = node.status->unit;
            described.range = node.status->range;
            break;
        case Role::text:
        case Role::preset_text: break;
        case Role::clear:
        case Role::impulse:
        case Role::undo:
        case Role::next_scene:
        case Role::previous_scene:
        case Role::panic:
        case Role::resume: add_command(described, "N"); break;
        case Role::save:
        case Role::toggle:
        case Role::learn:
        case Role::forget: add_command(described, "s"); break;
        case Role::scene_edit: add_command(described, types_of_scene_edit(node.name())); break;
        case Role::fade: add_command(described, "sff"); break;
        case Role::step: add_command(described, "si"); break;
        default: return std::nullopt;
    }
    return described;
}

}  // namespace ffdn
