#include "protocol/oscquery.hpp"

#include <algorithm>
#include <array>
#include <type_traits>

#include <nlohmann/json.hpp>

#include "core/matrices/matrix_types.hpp"

namespace ffdn {
namespace {

/// Keeps the keys in the order of the parameter table.
using Json = nlohmann::ordered_json;

constexpr std::size_t longest_command_bytes = 1024;

constexpr auto required_attributes =
    std::to_array<std::string_view>({"FULL_PATH", "CONTENTS", "TYPE"});
constexpr auto optional_attributes = std::to_array<std::string_view>(
    {"ACCESS", "VALUE", "RANGE", "CLIPMODE", "UNIT", "DESCRIPTION", "TAGS", "FFDN"});

std::string dump(const Json& json) {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json array_of(const std::vector<Argument>& arguments) {
    Json array = Json::array();
    const auto append = [&]<class Type>(const Type& value) {
        if constexpr (std::is_same_v<Type, Opaque>) {
            array.push_back(nullptr);
        } else {
            array.push_back(value);
        }
    };
    for (const Argument& argument : arguments) std::visit(append, argument);
    return array;
}

std::string_view standard_unit(std::string_view unit) {
    if (unit == "s") return "time.second";
    if (unit == "ms") return "time.ms";
    if (unit == "Hz") return "time.hz";
    if (unit == "m") return "distance.m";
    return unit == "dB" ? "gain.db" : unit;
}

Json range_of(const QueryNode& node) {
    Json range = Json::object();
    if (node.range) {
        const auto bound = [&](double number) {
            return node.types == "i" ? Json(static_cast<std::int64_t>(number)) : Json(number);
        };
        range["MIN"] = bound(node.range->minimum);
        range["MAX"] = bound(node.range->maximum);
    }
    if (!node.allowed.empty()) range["VALS"] = array_of(node.allowed);
    return range;
}

Json layout_hints(const QueryNode& node) {
    Json hints = {{"HELP", node.help}};
    if (!node.unit.empty()) hints["UNIT"] = node.unit;
    if (node.parameter == nullptr) return hints;
    const Parameter& parameter = *node.parameter;
    hints["GROUP"] = parameter.group;
    hints["TAPER"] = parameter.taper() == Taper::linear ? "linear" : "logarithmic";
    if (node.range &&
        (node.range->minimum != parameter.minimum || node.range->maximum != parameter.maximum)) {
        hints["FULL_RANGE"] = {parameter.minimum, parameter.maximum};
    }
    hints["IN_PRESET"] = parameter.scope == Scope::preset;
    Json types = Json::array();
    for (std::size_t index = 0; index < matrix_types().size(); ++index) {
        const auto type = static_cast<MatrixType>(index);
        if (parameter.applies_to(type)) types.push_back(name_of(type));
    }
    hints["APPLIES_TO"] = std::move(types);
    for (const auto& [name, value] : parameter.unused_while) {
        const auto choices = parameter_named(name).choices;
        hints["UNUSED_WHILE"][std::string(name)] =
            choices.empty() ? Json(value) : Json(choices[static_cast<std::size_t>(value)].name);
    }
    return hints;
}

Json node_json(const QueryNode& node) {
    Json json = {{"FULL_PATH", node.address}, {"ACCESS", static_cast<int>(node.access)}};
    // The proposal lets one item stand for a uniform array, but not every client reads that.
    const auto for_each_argument = [&](const Json& item) { return Json(node.types.size(), item); };
    if (!node.label.empty()) json["DESCRIPTION"] = node.label;
    if (!node.types.empty()) json["TYPE"] = node.types;
    if (!node.value.empty()) json["VALUE"] = array_of(node.value);
    if (node.range || !node.allowed.empty()) json["RANGE"] = for_each_argument(range_of(node));
    if (node.range && node.access == QueryAccess::read_write) {
        json["CLIPMODE"] = for_each_argument("both");
    }
    if (!node.unit.empty()) json["UNIT"] = for_each_argument(standard_unit(node.unit));
    if (node.parameter != nullptr) json["TAGS"] = Json::array({node.parameter->group});
    if (!node.help.empty()) json["FFDN"] = layout_hints(node);
    if (!node.children.empty()) {
        Json contents = Json::object();
        for (const QueryNode& child : node.children) {
            contents[child.address.substr(child.address.rfind('/') + 1)] = node_json(child);
        }
        json["CONTENTS"] = std::move(contents);
    }
    return json;
}

}  // namespace

QueryAnswer describe(const QueryNode& node, std::string_view attribute) {
    if (attribute.empty()) return {200, dump(node_json(node))};
    if (std::ranges::count(required_attributes, attribute) == 0 &&
        std::ranges::count(optional_attributes, attribute) == 0) {
        return {400};
    }
    const std::string key(attribute);
    const Json whole = node_json(node);
    if (!whole.contains(key)) return {204};
    return {200, dump(Json::object({{key, whole[key]}}))};
}

std::string describe_host(std::string_view name, std::uint16_t port) {
    Json extensions = {{"LISTEN", true}, {"PATH_CHANGED", true}};
    for (const std::string_view attribute : optional_attributes) {
        extensions[std::string(attribute)] = true;
    }
    return dump({{"NAME", name},
                 {"EXTENSIONS", extensions},
                 {"OSC_PORT", port},
                 {"OSC_TRANSPORT", "UDP"},
                 {"WS_PORT", port}});
}

std::optional<QueryCommand> parse_query_command(std::string_view frame) {
    if (frame.size() > longest_command_bytes) return std::nullopt;
    const Json json = Json::parse(frame, nullptr, false);
    const auto name = json.find("COMMAND");
    const auto data = json.find("DATA");
    if (name == json.end() || data == json.end() || !name->is_string() || !data->is_string()) {
        return std::nullopt;
    }
    return QueryCommand{name->get<std::string>(), data->get<std::string>()};
}

std::string format_query_command(const QueryCommand& command) {
    return dump({{"COMMAND", command.name}, {"DATA", command.data}});
}

}  // namespace ffdn
