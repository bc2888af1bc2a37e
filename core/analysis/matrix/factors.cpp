#include "core/analysis/matrix/factors.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ffdn {
namespace {

/// Those roots of z² + linear·z + constant that are not 0.
void add_roots(std::vector<Complex>& roots, double linear, double constant) {
    const Complex offset = std::sqrt(Complex(linear * linear / 4 - constant));
    const Complex larger = -linear / 2 - (linear < 0 ? -offset : offset);
    if (larger != 0.0) roots.push_back(larger);
    if (constant != 0) roots.push_back(constant / larger);
}

void multiply(Rational& rational, const Filter& filter) {
    for (auto [b0, b1, b2, a1, a2] : filter) {
        while (b0 == 0 && (b1 != 0 || b2 != 0)) {
            b0 = std::exchange(b1, std::exchange(b2, 0));
            ++rational.delay;
        }
        rational.gain *= b0;
        if (b0 != 0) add_roots(rational.zeros, b1 / b0, b2 / b0);
        add_roots(rational.poles, a1, a2);
    }
}

void multiply(LinePath& path, const AllpassStage& stage, std::size_t line) {
    Rational inner{stage.losses.empty() ? 1 : stage.losses[line], stage.delays[line]};
    if (!stage.filters.empty()) multiply(inner, stage.filters[line]);
    path.allpasses.push_back({stage.gains[line], inner});
}

void append(FactoredMatrix& matrix, const Stage& stage) {
    const auto each_line = [&matrix](auto change) {
        if (matrix.factors.size() == matrix.input_position ||
            !std::holds_alternative<DiagonalFactor>(matrix.factors.back())) {
            matrix.factors.emplace_back(DiagonalFactor(matrix.lines));
        }
        auto& paths = std::get<DiagonalFactor>(matrix.factors.back());
        for (std::size_t line = 0; line < matrix.lines; ++line) change(paths[line], line);
    };
    std::visit(
        Overloaded{
            [&](const DelayStage& delay) {
                each_line([&](LinePath& path, auto i) { path.direct.delay += delay.samples[i]; });
            },
            [&](const GainStage& gain) {
                each_line([&](LinePath& path, auto i) { path.direct.gain *= gain.gains[i]; });
            },
            [&](const FilterStage& filter) {
                each_line(
                    [&](LinePath& path, auto i) { multiply(path.direct, filter.filters[i]); });
            },
            [&](const AllpassStage& allpass) {
                each_line([&](LinePath& path, auto i) { multiply(path, allpass, i); });
            },
            [&](const auto& mixing) { matrix.factors.emplace_back(mixing); },
        },
        stage);
}

std::int64_t order_of(const Rational& rational) {
    return std::max(rational.delay + std::ssize(rational.zeros), std::ssize(rational.poles));
}

/// Quicker than the library's division, which guards against ranges that don't occur here.
Complex reciprocal(Complex value) { return std::conj(value) * (1 / std::norm(value)); }

/// All but the delay's value.
PathValue evaluate_filter(const Rational& rational, Complex z) {
    PathValue result{rational.gain, 1, -rational.delay, 0};
    if (rational.zeros.empty() && rational.poles.empty()) return result;
    const Complex over_z = reciprocal(z);
    for (const Complex zero : rational.zeros) {
        result.value *= (z - zero) * over_z;
        result.numerator_slope += zero * reciprocal(z - zero);
    }
    for (const Complex pole : rational.poles) {
        const Complex closeness = reciprocal(z - pole);
        result.value *= z * closeness;
        result.denominator *= (z - pole) * over_z;
        result.denominator_slope += pole * closeness;
    }
    return result;
}

/// z^−delay, or its inverse.
Complex delay_value(int delay, const Point& point) {
    if (delay == 0) return 1;
    return std::exp(point.log_z * static_cast<double>(point.inverse ? delay : -delay));
}

}  // namespace

FactoredMatrix factored_matrix(std::span<const Stage> cascade, std::size_t lines) {
    FactoredMatrix matrix{lines};
    for (const Stage& stage : cascade) append(matrix, stage);
    return matrix;
}

FactoredMatrix factored_loop(const Network& network) {
    const std::span<const Stage> stages = network.feedback;
    FactoredMatrix loop = factored_matrix(stages.first(network.input_position()), network.lines());
    loop.input_position = loop.factors.size();
    for (const Stage& stage : stages.subspan(network.input_position())) append(loop, stage);
    append(loop, DelayStage{network.delays});
    return loop;
}

std::int64_t delay_elements(const FactoredMatrix& matrix) {
    std::int64_t count = 0;
    for (const Factor& factor : matrix.factors) {
        if (const auto* paths = std::get_if<DiagonalFactor>(&factor)) {
            for (const LinePath& path : *paths) {
                count += order_of(path.direct);
                for (const NestedAllpass& allpass : path.allpasses)
                    count += order_of(allpass.inner);
            }
        } else if (const auto* fir = std::get_if<FirStage>(&factor)) {
            count += static_cast<std::int64_t>(matrix.lines * (fir->taps.size() - 1));
        } else if (std::holds_alternative<ElementalStage>(factor)) {
            ++count;
        }
    }
    return count;
}

double evaluation_cost(const FactoredMatrix& matrix) {
    const std::size_t square = matrix.lines * matrix.lines;
    const std::size_t cube = square * matrix.lines;
    std::size_t cost = 2 * cube;
    for (const Factor& factor : matrix.factors) {
        cost += 100 + 4 * square;
        if (const auto* paths = std::get_if<DiagonalFactor>(&factor)) {
            for (const LinePath& path : *paths) {
                cost += 20 + 8 * path.direct.poles.size();
                for (const NestedAllpass& allpass : path.allpasses) {
                    cost += 60 + 8 * allpass.inner.poles.size();
                }
            }
        } else if (const auto* fir = std::get_if<FirStage>(&factor)) {
            cost += 4 * cube + 2 * square * fir->taps.size();
        } else if (std::holds_alternative<MatrixStage>(factor)) {
            cost += cube;
        }
    }
    return static_cast<double>(cost);
}

PathValue evaluate(const LinePath& path, const Point& point) {
    PathValue result = evaluate_filter(path.direct, point.z);
    for (const auto& [gain, inner] : path.allpasses) {
        const PathValue filter = evaluate_filter(inner, point.z);
        const Complex power = delay_value(inner.delay, point);
        // When inverting, both sums are scaled by z^delay.
        const Complex dry = point.inverse ? power : 1;
        const Complex wet = point.inverse ? filter.value : filter.value * power;
        const Complex wet_change = wet * (filter.numerator_slope - filter.denominator_slope);
        const Complex numerator = gain * dry + wet;
        const Complex denominator = dry + gain * wet;
        result.value *= numerator / denominator;
        result.denominator *= filter.denominator * denominator;
        result.numerator_slope += filter.denominator_slope + wet_change / numerator;
        result.denominator_slope += filter.denominator_slope + gain * wet_change / denominator;
    }
    if (point.inverse) result.value = reciprocal(result.value);
    result.value *= delay_value(path.direct.delay, point);
    return result;
}

}  // namespace ffdn
