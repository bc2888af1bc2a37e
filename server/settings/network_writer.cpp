#include <array>
#include <span>
#include <string>

#include "server/settings/network_file.hpp"
#include "server/settings/yaml.hpp"

namespace ffdn {
namespace {

template <class Range, class Format>
std::string bracketed(const Range& items, Format format) {
    std::string text = "[";
    for (const auto& item : items) {
        if (text.size() > 1) text += ", ";
        text += format(item);
    }
    return text + "]";
}

template <class Range>
std::string numbers(const Range& values) {
    return bracketed(values, yaml_number);
}

std::vector<std::span<const double>> rows(const Matrix& matrix) {
    std::vector<std::span<const double>> all;
    all.reserve(matrix.rows());
    for (std::size_t row = 0; row < matrix.rows(); ++row) {
        all.push_back(matrix.values().subspan(row * matrix.columns(), matrix.columns()));
    }
    return all;
}

/// Writes `key:` and then one item a line.
template <class Range, class Format>
void write_block(std::ostream& out, std::string_view key, std::size_t indent, const Range& items,
                 Format format) {
    out << key << ":\n";
    for (const auto& item : items) out << std::string(indent, ' ') << "- " << format(item) << '\n';
}

void write_matrix(std::ostream& out, std::string_view key, std::size_t indent,
                  const Matrix& matrix) {
    write_block(out, key, indent, rows(matrix), numbers<std::span<const double>>);
}

std::string sections(const Filter& filter) {
    return bracketed(filter, [](const Biquad& section) {
        return numbers(std::array{section.b0, section.b1, section.b2, section.a1, section.a2});
    });
}

std::string tap(const Matrix& matrix) {
    return bracketed(rows(matrix), numbers<std::span<const double>>);
}

void write_elemental(std::ostream& out, const ElementalStage& stage) {
    if (stage.loss == 1) {
        out << "elemental: " << numbers(stage.direction) << '\n';
        return;
    }
    out << "elemental:\n      direction: " << numbers(stage.direction)
        << "\n      loss: " << yaml_number(stage.loss) << '\n';
}

void write_allpass(std::ostream& out, const AllpassStage& stage) {
    out << "allpass:\n      delays: " << numbers(stage.delays)
        << "\n      gains: " << numbers(stage.gains) << '\n';
    if (!stage.losses.empty()) out << "      losses: " << numbers(stage.losses) << '\n';
    if (!stage.filters.empty()) write_block(out, "      filters", 8, stage.filters, sections);
}

void write_stage(std::ostream& out, const Stage& any) {
    out << "  - ";
    std::visit(
        Overloaded{
            [&](const DelayStage& stage) { out << "delay: " << numbers(stage.samples) << '\n'; },
            [&](const MatrixStage& stage) { write_matrix(out, "matrix", 6, stage.matrix); },
            [&](const GainStage& stage) { out << "gain: " << numbers(stage.gains) << '\n'; },
            [&](const FilterStage& stage) {
                write_block(out, "filter", 6, stage.filters, sections);
            },
            [&](const ElementalStage& stage) { write_elemental(out, stage); },
            [&](const AllpassStage& stage) { write_allpass(out, stage); },
            [&](const FirStage& stage) { write_block(out, "fir", 6, stage.taps, tap); },
        },
        any);
}

}  // namespace

void write_network(std::ostream& out, const Network& network) {
    out << "format: " << network_format << '\n';
    out << "sample_rate: " << yaml_number(network.sample_rate) << '\n';
    out << "delays: " << numbers(network.delays) << '\n';
    write_matrix(out, "input_gains", 2, network.input_gains);
    write_matrix(out, "output_gains", 2, network.output_gains);
    write_matrix(out, "direct_gains", 2, network.direct_gains);
    if (network.input_stage) out << "input_stage: " << std::to_string(*network.input_stage) << '\n';
    if (!network.output_delays.empty()) {
        out << "output_delays: " << numbers(network.output_delays) << '\n';
    }
    out << (network.feedback.empty() ? "feedback: []\n" : "feedback:\n");
    for (const Stage& stage : network.feedback) write_stage(out, stage);
}

}  // namespace ffdn
