#include "core/analysis/matrix/echo_path.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "core/analysis/matrix/inspection.hpp"
#include "core/analysis/numerics/fourier.hpp"

namespace ffdn {
namespace {

/// Clears the transform's rounding error, and with it the silence at both ends.
void trim(Echo& echo) {
    std::vector<double>& samples = echo.samples;
    std::ranges::replace_if(samples, [](double value) { return std::abs(value) <= 1e-12; }, 0);
    while (!samples.empty() && samples.back() == 0) samples.pop_back();
    const auto first = std::ranges::find_if(samples, [](double value) { return value != 0; });
    echo.start += first - samples.begin();
    samples.erase(samples.begin(), first);
}

}  // namespace

double Echo::peak() const {
    double largest = 0;
    for (const double sample : samples) largest = std::max(largest, std::abs(sample));
    return largest;
}

std::vector<Echo> follow_echo(const Network& network, std::span<const std::size_t> path) {
    constexpr std::size_t widest = 1 << 22;
    if (path.empty()) return {};
    const FirStage filters = lossless_filters(network);
    if (filters.taps.size() * path.size() > widest) {
        throw std::length_error("the echo would spread over more than the limit of " +
                                std::to_string(widest) + " samples");
    }
    std::vector<Echo> echoes;
    for (const std::size_t line : path) {
        Echo echo{line, network.delays.at(line), {1}};
        if (!echoes.empty()) {
            const Echo& before = echoes.back();
            echo.start += before.start;
            echo.samples = convolve(before.samples, filter_between(filters, before.line, line));
            trim(echo);
        }
        echoes.push_back(std::move(echo));
    }
    return echoes;
}

}  // namespace ffdn
