#include "server/settings/parameter_keys.hpp"

#include "core/parameters/text.hpp"
#include "core/parameters/values.hpp"
#include "server/settings/recording_key.hpp"

namespace ffdn {
namespace {

Value read_value(const Parameter& parameter, const YamlNode& node) {
    if (parameter.kind != Kind::bands || !node.is_list()) {
        return parse_value(parameter, node.text());
    }
    Bands bands{};
    if (node.size() != bands.size()) {
        node.fail(node.key() + " needs ten numbers, not " + std::to_string(node.size()));
    }
    for (std::size_t band = 0; band < bands.size(); ++band) {
        bands[band] = parse_number(node[band].text(), parameter.name);
    }
    return bands;
}

}  // namespace

void check_range(const Parameter& parameter, const Value& value) {
    if (parameter.is_stored()) {
        Settings scratch{.recorded = RecordedReflections(RecordedReflections::Channels(1))};
        set_value(parameter, scratch, value);
        return;
    }
    const double number = std::get<double>(value);
    if (number <= parameter.minimum || number > parameter.maximum) {
        throw Refusal(ErrorCode::range, std::string(parameter.name) + " is above " +
                                            format_number(parameter.minimum) + " and up to " +
                                            format_number(parameter.maximum) + ", not " +
                                            format_number(number));
    }
}

std::vector<std::string_view> with_parameters(std::initializer_list<std::string_view> keys) {
    std::vector<std::string_view> all = parameter_names();
    all.insert(all.end(), keys);
    return all;
}

std::map<std::string, std::string> read_parameters(const YamlFields& fields) {
    std::map<std::string, std::string> values;
    for (const Parameter& parameter : parameters()) {
        const auto node = fields.find(parameter.name);
        if (!node) continue;
        try {
            const Value value = read_value(parameter, *node);
            check_range(parameter, value);
            values.emplace(parameter.name, format_value(parameter, value));
        } catch (const Refusal& refusal) {
            node->fail(refusal.what());
        }
    }
    if (values.contains("density") && values.contains("spread")) {
        fields.require("density").fail("density is another view of spread; give only one of them");
    }
    return values;
}

Settings read_settings(const YamlFields& fields) {
    const auto list = fields.find(recording_key);
    return read_settings(fields, list ? read_recording(*list) : RecordedReflections());
}

Settings read_settings(const YamlFields& fields, RecordedReflections recorded) {
    const auto values = read_parameters(fields);
    Settings settings{.recorded = std::move(recorded)};
    // The table's order puts density after the lines and stages that it depends on.
    for (const Parameter& parameter : parameters()) {
        const auto value = values.find(std::string(parameter.name));
        if (value == values.end()) continue;
        try {
            assign(settings, parameter.name, value->second);
        } catch (const Refusal& refusal) {
            fields.require(parameter.name).fail(refusal.what());
        }
    }
    return settings;
}

std::string parameter_line(const Parameter& parameter, const Value& value) {
    std::string text;
    if (const auto* bands = std::get_if<Bands>(&value)) {
        for (const double band : *bands) text += (text.empty() ? "[" : ", ") + yaml_number(band);
        text += "]";
    } else if (parameter.kind == Kind::toggle) {
        text = std::get<double>(value) != 0 ? "true" : "false";
    } else if (parameter.kind == Kind::choice) {
        text = format_value(parameter, value);
    } else {
        text = yaml_number(std::get<double>(value));
    }
    return std::string(parameter.name) + ": " + text + "\n";
}

}  // namespace ffdn
