#include "core/network/evaluate.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/network/linear_algebra.hpp"

namespace ffdn {
namespace {

Complex delay_response(Complex z, int samples) {
    return std::polar(std::pow(std::abs(z), -samples), -samples * std::arg(z));
}

void add_product(const Matrix& matrix, std::span<const Complex> vector, std::span<Complex> sum) {
    for (std::size_t i = 0; i < matrix.rows(); ++i) {
        for (std::size_t j = 0; j < matrix.columns(); ++j) sum[i] += matrix(i, j) * vector[j];
    }
}

void apply_taps(std::span<const Matrix> taps, Complex z, std::span<Complex> lines) {
    std::vector<Complex> sum(lines.size());
    const Complex one_sample = 1.0 / z;
    for (std::size_t tap = taps.size(); tap-- > 0;) {
        for (Complex& value : sum) value *= one_sample;
        add_product(taps[tap], lines, sum);
    }
    std::ranges::copy(sum, lines.begin());
}

void apply_elemental(const ElementalStage& stage, Complex z, std::span<Complex> lines) {
    Complex projection = 0;
    for (std::size_t i = 0; i < lines.size(); ++i) projection += stage.direction[i] * lines[i];
    projection *= stage.loss / z - 1.0;
    for (std::size_t i = 0; i < lines.size(); ++i) lines[i] += stage.direction[i] * projection;
}

Complex allpass_response(const AllpassStage& stage, std::size_t line, Complex z) {
    Complex delayed = delay_response(z, stage.delays[line]);
    if (!stage.losses.empty()) delayed *= stage.losses[line];
    if (!stage.filters.empty()) delayed *= response(stage.filters[line], z);
    return (stage.gains[line] + delayed) / (1.0 + stage.gains[line] * delayed);
}

/// Roughly the multiplications that one call of `apply` takes.
std::size_t work(std::span<const Stage> cascade, std::size_t lines) {
    std::size_t total = 0;
    for (const Stage& stage : cascade) {
        const auto* fir = std::get_if<FirStage>(&stage);
        total += lines * (lines * (fir != nullptr ? fir->taps.size() : 1) + 20);
    }
    return total;
}

/// Both ends, a logarithmic sweep for shelves, an irregular one for combs, and every resonance.
std::vector<double> angles_to_search(std::span<const Stage> cascade, std::size_t lines) {
    constexpr std::size_t work_allowed = 100'000'000;
    const std::size_t work_per_angle = lines * (work(cascade, lines) + 10 * lines * lines);
    const std::size_t count = std::clamp<std::size_t>(work_allowed / work_per_angle, 4, 512);

    std::vector<double> angles{0, std::numbers::pi};
    for (std::size_t k = 1; k <= count / 2; ++k) {
        const auto step = static_cast<double>(k);
        angles.push_back(std::numbers::pi * std::pow(1e-4, 2 * step / static_cast<double>(count)));
        angles.push_back(std::numbers::pi * std::fmod(step * std::numbers::phi, 1.0));
    }
    for (const Stage& stage : cascade) {
        const auto* bank = std::get_if<FilterStage>(&stage);
        if (bank == nullptr) continue;
        for (const Filter& filter : bank->filters) {
            for (const Biquad& section : filter) {
                const bool resonates = section.a1 * section.a1 < 4 * section.a2;
                if (!resonates || angles.size() >= 2 * count) continue;
                angles.push_back(std::acos(-section.a1 / (2 * std::sqrt(section.a2))));
            }
        }
    }
    return angles;
}

}  // namespace

void apply(std::span<const Stage> cascade, Complex z, std::span<Complex> lines) {
    const auto each_line = [&](const auto& factor) {
        for (std::size_t i = 0; i < lines.size(); ++i) lines[i] *= factor(i);
    };
    const Overloaded apply_stage{
        [&](const DelayStage& s) {
            each_line([&](std::size_t i) { return delay_response(z, s.samples[i]); });
        },
        [&](const MatrixStage& s) { apply_taps({&s.matrix, 1}, z, lines); },
        [&](const GainStage& s) { each_line([&](std::size_t i) { return s.gains[i]; }); },
        [&](const FilterStage& s) {
            each_line([&](std::size_t i) { return response(s.filters[i], z); });
        },
        [&](const ElementalStage& s) { apply_elemental(s, z, lines); },
        [&](const AllpassStage& s) {
            each_line([&](std::size_t i) { return allpass_response(s, i, z); });
        },
        [&](const FirStage& s) { apply_taps(s.taps, z, lines); },
    };
    for (const Stage& stage : cascade) std::visit(apply_stage, stage);
}

std::size_t filter_length(std::span<const Stage> cascade) {
    const Overloaded span_of{
        [](const DelayStage& s) -> std::size_t { return std::ranges::max(s.samples); },
        [](const AllpassStage& s) -> std::size_t { return std::ranges::max(s.delays); },
        [](const ElementalStage&) -> std::size_t { return 1; },
        [](const FirStage& s) -> std::size_t { return s.taps.size() - 1; },
        [](const auto&) -> std::size_t { return 0; },
    };
    std::size_t length = 1;
    for (const Stage& stage : cascade) length += std::visit(span_of, stage);
    return length;
}

double peak_gain(std::span<const Stage> cascade, std::size_t lines) {
    double peak = 0;
    std::vector<Complex> columns(lines * lines);
    for (const double angle : angles_to_search(cascade, lines)) {
        std::ranges::fill(columns, 0);
        for (std::size_t j = 0; j < lines; ++j) {
            columns[j * lines + j] = 1;
            ffdn::apply(cascade, std::polar(1.0, angle),
                        std::span(columns).subspan(j * lines, lines));
        }
        const double gain = largest_singular_value(columns, lines);
        if (!std::isfinite(gain)) return HUGE_VAL;
        peak = std::max(peak, gain);
    }
    return peak;
}

}  // namespace ffdn
