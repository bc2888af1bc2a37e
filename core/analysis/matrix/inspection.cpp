#include "core/analysis/matrix/inspection.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <string>

#include "core/analysis/matrix/determinant.hpp"
#include "core/analysis/matrix/factors.hpp"
#include "core/network/evaluate.hpp"

namespace ffdn {
namespace {

constexpr double most_work = 1e11;

template <class Kind>
bool has_stage(const Cascade& cascade) {
    return std::ranges::any_of(
        cascade, [](const Stage& stage) { return std::holds_alternative<Kind>(stage); });
}

/// How long the allpass filters ring on after their first pass.
double ringing_samples(const Cascade& cascade) {
    double total = 0;
    for (const Stage& stage : cascade) {
        const auto* allpass = std::get_if<AllpassStage>(&stage);
        if (allpass == nullptr) continue;
        double longest = 0;
        for (std::size_t line = 0; line < allpass->delays.size(); ++line) {
            const double passes = -3 / std::log10(std::min(std::abs(allpass->gains[line]), 0.99));
            longest = std::max(longest, std::ceil(passes) * allpass->delays[line]);
        }
        total += longest;
    }
    return total;
}

void refuse_above(double limit, double value, const std::string& what) {
    if (value <= limit) return;
    throw std::length_error(what + " " + std::to_string(std::llround(value)) +
                            " samples, and the limit for inspecting such a matrix is " +
                            std::to_string(std::llround(std::floor(limit))));
}

void count_all_pulses(Inspection& result, std::size_t lines) {
    std::vector<std::size_t> counts;
    counts.reserve(lines * lines);
    for (std::size_t entry = 0; entry < lines * lines; ++entry) {
        counts.push_back(
            count_pulses(filter_between(result.filters, entry % lines, entry / lines)));
    }
    result.fewest_pulses = std::ranges::min(counts);
    result.most_pulses = std::ranges::max(counts);
    result.density = static_cast<double>(std::reduce(counts.begin(), counts.end())) /
                     static_cast<double>(counts.size() * result.filters.taps.size());
}

}  // namespace

Cascade without_attenuation(std::span<const Stage> cascade) {
    Cascade lossless;
    for (Stage stage : cascade) {
        if (std::holds_alternative<FilterStage>(stage)) continue;
        if (auto* gain = std::get_if<GainStage>(&stage)) {
            for (double& value : gain->gains) value = std::copysign(1.0, value);
        } else if (auto* block = std::get_if<ElementalStage>(&stage)) {
            block->loss = 1;
        } else if (auto* allpass = std::get_if<AllpassStage>(&stage)) {
            allpass->losses.clear();
            allpass->filters.clear();
        }
        lossless.push_back(std::move(stage));
    }
    return lossless;
}

FirStage lossless_filters(const Network& network) {
    constexpr double most_values = 1 << 26;
    const Cascade lossless = without_attenuation(network.feedback);
    const std::size_t lines = network.lines();
    // A tap's bookkeeping weighs as much as eight values.
    const double limit = std::min(most_values / static_cast<double>(lines * lines + 8),
                                  most_work / evaluation_cost(factored_matrix(lossless, lines)));
    const auto length = static_cast<double>(filter_length(lossless));
    refuse_above(limit, length, "the matrix's filters have");
    return expand(lossless, lines,
                  static_cast<std::size_t>(std::min(length + ringing_samples(lossless), limit)));
}

std::vector<double> filter_between(const FirStage& filters, std::size_t from, std::size_t to) {
    std::vector<double> filter;
    filter.reserve(filters.taps.size());
    for (const Matrix& tap : filters.taps) filter.push_back(tap(to, from));
    return filter;
}

std::size_t count_pulses(std::span<const double> filter) {
    return std::ranges::count_if(filter, [](double value) { return std::abs(value) > 1e-12; });
}

Inspection inspect(const Network& network, const Progress& progress) {
    constexpr double most_degree = 1 << 22;
    const std::size_t lines = network.lines();
    const Cascade lossless = without_attenuation(network.feedback);
    const FactoredMatrix matrix = factored_matrix(lossless, lines);
    const std::int64_t inner_delays = delay_elements(matrix);
    refuse_above(std::min(most_degree, 2 * most_work / evaluation_cost(matrix)),
                 static_cast<double>(inner_delays), "the matrix's delays add up to");

    Inspection result;
    result.filters = lossless_filters(network);
    result.recursive = has_stage<AllpassStage>(lossless);
    count_all_pulses(result, lines);
    result.group_delay = group_delay(result.filters);

    const Determinants determinants = polynomial_determinants(matrix, progress);
    result.paraunitarity_error = determinants.paraunitarity_error;
    result.determinant_degree = degree_of(determinants.determinant);
    if (!has_stage<FirStage>(lossless)) result.inner_delay_sum = inner_delays;
    result.main_delay_sum =
        std::reduce(network.delays.begin(), network.delays.end(), std::int64_t{});
    result.attenuation_filter_order =
        delay_elements(factored_matrix(network.feedback, lines)) - inner_delays;

    result.operations = count_operations(lossless, lines);
    result.operations_with_attenuation = count_operations(network.feedback, lines);
    return result;
}

}  // namespace ffdn
