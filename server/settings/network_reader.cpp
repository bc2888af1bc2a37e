#include <type_traits>

#include "core/network/validate.hpp"
#include "server/settings/disk.hpp"
#include "server/settings/network_file.hpp"
#include "server/settings/yaml.hpp"

namespace ffdn {
namespace {

template <class Read>
auto list_of(const YamlNode& list, Read read) {
    std::vector<std::invoke_result_t<Read, YamlNode>> values;
    values.reserve(list.size());
    for (std::size_t index = 0; index < list.size(); ++index) values.push_back(read(list[index]));
    return values;
}

std::vector<double> numbers(const YamlNode& list) {
    return list_of(list, [](const YamlNode& item) { return item.number(); });
}

std::vector<int> delays(const YamlNode& list, int shortest) {
    return list_of(list, [shortest](const YamlNode& item) {
        return item.integer(shortest, static_cast<int>(most_delay_samples));
    });
}

Matrix matrix(const YamlNode& rows) {
    if (rows.size() == 0) rows.fail(rows.key() + " needs at least one row");
    const std::size_t columns = rows[0].size();
    for (std::size_t row = 1; row < rows.size(); ++row) {
        if (rows[row].size() != columns) {
            rows[row].fail("this row of " + rows.key() + " has " +
                           std::to_string(rows[row].size()) + " numbers, but the first has " +
                           std::to_string(columns));
        }
    }
    Matrix values(rows.size(), columns);
    for (std::size_t row = 0; row < rows.size(); ++row) {
        for (std::size_t column = 0; column < columns; ++column) {
            values(row, column) = rows[row][column].number();
        }
    }
    return values;
}

Biquad section(const YamlNode& list) {
    if (!list.is_list() || list.size() != 5) {
        list.fail("a filter section is a list of five numbers: [b0, b1, b2, a1, a2]");
    }
    const auto values = numbers(list);
    return {values[0], values[1], values[2], values[3], values[4]};
}

std::vector<Filter> filters(const YamlNode& lines) {
    return list_of(lines, [](const YamlNode& sections) { return list_of(sections, section); });
}

ElementalStage elemental(const YamlNode& node) {
    if (!node.is_map()) return {numbers(node)};
    const YamlFields fields(node, {"direction", "loss"});
    ElementalStage stage{numbers(fields.require("direction"))};
    if (const auto loss = fields.find("loss")) stage.loss = loss->number();
    return stage;
}

AllpassStage allpass(const YamlNode& node) {
    const YamlFields fields(node, {"delays", "gains", "losses", "filters"});
    AllpassStage stage{delays(fields.require("delays"), 0), numbers(fields.require("gains"))};
    if (const auto losses = fields.find("losses")) stage.losses = numbers(*losses);
    if (const auto lines = fields.find("filters")) stage.filters = filters(*lines);
    return stage;
}

Stage stage(const YamlNode& node) {
    const YamlFields fields(node,
                            {"delay", "matrix", "gain", "filter", "elemental", "allpass", "fir"});
    if (node.members().size() != 1) {
        node.fail("a stage has exactly one key; start each with its own '- '");
    }
    if (const auto value = fields.find("delay")) return DelayStage{delays(*value, 0)};
    if (const auto value = fields.find("matrix")) return MatrixStage{matrix(*value)};
    if (const auto value = fields.find("gain")) return GainStage{numbers(*value)};
    if (const auto value = fields.find("filter")) return FilterStage{filters(*value)};
    if (const auto value = fields.find("elemental")) return elemental(*value);
    if (const auto value = fields.find("allpass")) return allpass(*value);
    return FirStage{list_of(fields.require("fir"), matrix)};
}

[[noreturn]] void refuse(const NetworkFault& fault, const YamlFields& fields,
                         const YamlNode& document) {
    const auto node = fields.find(fault.key);
    if (!node) document.fail(fault.cause);
    if (fault.stage) (*node)[*fault.stage].fail(fault.cause);
    node->fail_at_key(fault.cause);
}

}  // namespace

Network parse_network(std::string_view bytes, const std::filesystem::path& file) {
    const YamlTree tree = parse_yaml(bytes, file.string(), largest_network_file);
    const YamlNode document(tree);
    if (document.is_nothing()) document.fail("the file is empty");
    check_format(document, network_format);
    const YamlFields fields(
        document, {"format", "sample_rate", "delays", "input_gains", "output_gains", "direct_gains",
                   "feedback", "input_stage", "output_delays"});

    Network network;
    network.sample_rate = fields.require("sample_rate").number();
    network.delays = delays(fields.require("delays"), 1);
    network.input_gains = matrix(fields.require("input_gains"));
    network.output_gains = matrix(fields.require("output_gains"));
    if (const auto direct = fields.find("direct_gains")) {
        network.direct_gains = matrix(*direct);
    } else if (network.inputs() <= most_channels && network.outputs() <= most_channels) {
        network.direct_gains = Matrix(network.outputs(), network.inputs());
    }
    network.feedback = list_of(fields.require("feedback"), stage);
    if (const auto position = fields.find("input_stage")) {
        network.input_stage = position->integer(0, static_cast<int>(network.feedback.size()));
    }
    if (const auto late = fields.find("output_delays")) network.output_delays = delays(*late, 0);

    if (const auto fault = find_fault(network)) refuse(*fault, fields, document);
    return network;
}

Network read_network(const std::filesystem::path& file) {
    return parse_network(read_file(file, largest_network_file), file);
}

}  // namespace ffdn
