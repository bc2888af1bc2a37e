#include "core/design/energy.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/network/evaluate.hpp"
#include "core/network/linear_algebra.hpp"

namespace ffdn {
namespace {

Matrix squared(Matrix matrix) {
    for (double& value : matrix.values()) value *= value;
    return matrix;
}

double energy(const Matrix& matrix) {
    const std::span<const double> values = matrix.values();
    return std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
}

double allpass_power(const AllpassStage& stage, std::size_t line, double angle) {
    double loss = stage.losses.empty() ? 1 : stage.losses[line] * stage.losses[line];
    if (!stage.filters.empty()) loss *= power_gain(stage.filters[line], angle);
    const double direct = stage.gains[line] * stage.gains[line];
    return direct + (1 - direct) * (1 - direct) * loss / (1 - direct * loss);
}

/// Takes each column of `powers`, which has a row for each line, through the stages.
Matrix passed(std::span<const Stage> cascade, double angle, Matrix powers) {
    const auto each_line = [&](const auto& factor) {
        for (std::size_t i = 0; i < powers.rows(); ++i) {
            const double gain = factor(i);
            for (std::size_t j = 0; j < powers.columns(); ++j) powers(i, j) *= gain;
        }
    };
    const Overloaded pass{
        [](const DelayStage&) {},
        [&](const MatrixStage& s) { powers = squared(s.matrix) * powers; },
        [&](const GainStage& s) {
            each_line([&](std::size_t i) { return s.gains[i] * s.gains[i]; });
        },
        [&](const FilterStage& s) {
            each_line([&](std::size_t i) { return power_gain(s.filters[i], angle); });
        },
        [&](const ElementalStage& s) {
            each_line([&](std::size_t i) {
                return 1 - (1 - s.loss * s.loss) * s.direction[i] * s.direction[i];
            });
        },
        [&](const AllpassStage& s) {
            each_line([&](std::size_t i) { return allpass_power(s, i, angle); });
        },
        [&](const FirStage& s) {
            Matrix sum(powers.rows(), powers.rows());
            for (const Matrix& tap : s.taps) {
                for (std::size_t k = 0; k < sum.values().size(); ++k) {
                    sum.values()[k] += tap.values()[k] * tap.values()[k];
                }
            }
            powers = sum * powers;
        },
    };
    for (const Stage& stage : cascade) std::visit(pass, stage);
    return powers;
}

/// The same as `passed` for unit signals on each column, but with their paths adding up in phase.
Matrix passed_in_phase(std::span<const Stage> cascade, double angle, Matrix gains) {
    std::vector<Complex> lines(gains.rows());
    for (std::size_t j = 0; j < gains.columns(); ++j) {
        for (std::size_t i = 0; i < lines.size(); ++i) lines[i] = gains(i, j);
        ffdn::apply(cascade, std::polar(1.0, angle), lines);
        for (std::size_t i = 0; i < lines.size(); ++i) gains(i, j) = std::norm(lines[i]);
    }
    return gains;
}

double power_at(const Network& network, double hz, bool is_in_phase) {
    const double angle = 2 * std::numbers::pi * hz / network.sample_rate;
    const auto through = [&](std::size_t first_stage, const Matrix& gains) {
        const auto stages = std::span(network.feedback).subspan(first_stage);
        return is_in_phase ? passed_in_phase(stages, angle, gains)
                           : passed(stages, angle, squared(gains));
    };
    const std::size_t lines = network.lines();

    const Matrix arriving =
        through(network.input_position(), network.input_gains) * Matrix(network.inputs(), 1, 1);
    Matrix leak = through(0, Matrix::identity(lines));
    leak *= -1;
    for (std::size_t i = 0; i < lines; ++i) leak(i, i) += 1;

    Matrix steady(lines, 1);
    std::ranges::copy(solve(leak, arriving.values()), steady.values().begin());
    const Matrix average(1, network.outputs(), 1 / static_cast<double>(network.outputs()));
    return (average * squared(network.output_gains) * steady)(0, 0);
}

double mid_band_hz(int point, int points) { return std::lerp(600, 1600, (point + 0.5) / points); }

double centroid(const FirStage& stage) {
    double total = 0;
    double moment = 0;
    for (std::size_t n = 0; n < stage.taps.size(); ++n) {
        const double tap_energy = energy(stage.taps[n]);
        total += tap_energy;
        moment += tap_energy * static_cast<double>(n);
    }
    return total > 0 ? moment / total : 0;
}

}  // namespace

double mid_band_power(const Network& network) {
    // A short matrix hardly changes across the band, and with few lines it may then hardly mix.
    const bool is_in_phase =
        network.lines() <= 8 &&
        static_cast<double>(drain_samples(network.feedback)) < 0.003 * network.sample_rate;
    const int points = is_in_phase ? 16 : 3;
    double sum = 0;
    for (int point = 0; point < points; ++point) {
        sum += power_at(network, mid_band_hz(point, points), is_in_phase);
    }
    // Paths that take the same lines in another order arrive together. The allowance for that is
    // the middle of what rendered responses show.
    return sum / points * (1 + 0.4 / static_cast<double>(network.lines()));
}

double first_pass_filter_loss_db(const Network& network) {
    const auto stages = std::span(network.feedback).subspan(network.input_position());
    Cascade unfiltered;
    for (const Stage& stage : stages) {
        if (std::holds_alternative<FilterStage>(stage)) continue;
        auto* allpass = std::get_if<AllpassStage>(&unfiltered.emplace_back(stage));
        if (allpass != nullptr) allpass->filters.clear();
    }
    const auto heard = [&](std::span<const Stage> cascade, double hz) {
        const double angle = 2 * std::numbers::pi * hz / network.sample_rate;
        const Matrix arriving = passed(cascade, angle, Matrix(network.lines(), 1, 1));
        return (Matrix(1, network.outputs(), 1) * squared(network.output_gains) * arriving)(0, 0);
    };
    constexpr int points = 3;
    double filtered = 0;
    for (int point = 0; point < points; ++point) {
        filtered += heard(stages, mid_band_hz(point, points)) / points;
    }
    return filtered > 0 ? 10 * std::log10(heard(unfiltered, 0) / filtered) : 0;
}

double mean_delay(std::span<const int> delays) {
    return std::accumulate(delays.begin(), delays.end(), 0.0) / static_cast<double>(delays.size());
}

double mean_delay(const Stage& stage) {
    return std::visit(
        Overloaded{
            [](const DelayStage& s) { return mean_delay(s.samples); },
            [](const AllpassStage& s) { return mean_delay(s.delays); },
            [](const ElementalStage& s) { return 1 / static_cast<double>(s.direction.size()); },
            [](const FirStage& s) { return centroid(s); },
            [](const auto&) { return 0.0; },
        },
        stage);
}

double mean_delay(std::span<const Stage> cascade) {
    double total = 0;
    for (const Stage& stage : cascade) total += mean_delay(stage);
    return total;
}

std::size_t drain_samples(std::span<const Stage> cascade) {
    std::size_t samples = filter_length(cascade);
    for (const Stage& stage : cascade) {
        // filter_length has counted the first echo.
        if (const auto* allpass = std::get_if<AllpassStage>(&stage)) {
            samples += 3 * static_cast<std::size_t>(std::ranges::max(allpass->delays));
        }
    }
    return samples;
}

}  // namespace ffdn
