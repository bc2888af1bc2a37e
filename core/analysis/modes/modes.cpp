#include "core/analysis/modes/modes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <stdexcept>
#include <string>
#include <utility>

#include "core/analysis/modes/aberth.hpp"
#include "core/analysis/modes/characteristic.hpp"
#include "core/analysis/modes/residues.hpp"

namespace ffdn {
namespace {

using std::numbers::pi;

void refuse_if_too_large(const FactoredMatrix& loop) {
    constexpr double most_solver_work = 1e11;
    const auto limit =
        std::min(most_modes, static_cast<std::int64_t>(most_solver_work / evaluation_cost(loop)));
    if (delay_elements(loop) <= limit) return;
    throw std::length_error("the network has order " + std::to_string(delay_elements(loop)) +
                            ", and the limit for finding modes is " + std::to_string(limit) +
                            (limit < most_modes ? " with so many lines and stages" : ""));
}

/// There is at most one for each of the filters' zeros: the poles furthest inside the ring.
void mark_filter_poles(std::vector<Mode>& modes, const Characteristic& polynomial) {
    std::vector<std::pair<double, Mode*>> inside;
    for (Mode& mode : modes) {
        const double ring = polynomial.ring_radius(std::arg(mode.pole));
        if (std::abs(mode.pole) < ring * ring)
            inside.emplace_back(std::abs(mode.pole) / ring, &mode);
    }
    std::ranges::sort(inside);
    inside.resize(std::min(inside.size(), polynomial.filter_zeros().size()));
    for (const auto& [depth, mode] : inside) mode->from_filter = true;
}

void delay_residues(std::vector<Mode>& modes, int samples) {
    for (Mode& mode : modes) {
        mode.residue *= std::exp(-static_cast<double>(samples) * std::log(mode.pole));
        // A filter's pole, taken back through the delay, can overflow. It rings for a few samples.
        if (!std::isfinite(std::abs(mode.residue))) mode.residue = 0;
    }
}

}  // namespace

double Mode::frequency_hz(double sample_rate) const {
    return std::abs(std::arg(pole)) / (2 * pi) * sample_rate;
}

double Mode::t60_seconds(double sample_rate) const {
    const double decades_per_sample = -std::log10(std::abs(pole));
    if (std::abs(decades_per_sample) < 1e-13) return std::numeric_limits<double>::infinity();
    return 3 / (decades_per_sample * sample_rate);
}

ModalDecomposition decompose(const Network& network, const ModeRequest& request,
                             const Progress& progress) {
    const FactoredMatrix loop = factored_loop(network);
    refuse_if_too_large(loop);
    const Characteristic polynomial(loop);
    const double root_share = request.residues ? 0.9 : 1;

    ModalDecomposition result;
    for (auto [pole, converged] : find_roots(polynomial, part_of(progress, 0, root_share))) {
        if (std::abs(pole.imag()) < 1e-14) pole.imag(0);
        result.modes.push_back({.pole = pole, .converged = converged});
    }
    const std::vector<Cluster> clusters = merge_repeated_poles(result.modes);
    mark_filter_poles(result.modes, polynomial);
    result.first_sample += delay_elements(loop) - std::ssize(result.modes);

    if (request.residues) {
        const std::size_t lines = network.lines();
        const Matrix inputs = network.input_gains.transposed();
        const auto transfer = [&](Complex z) {
            return polynomial.transfer(
                z, inputs.values().subspan(request.input * lines, lines),
                network.output_gains.values().subspan(request.output * lines, lines));
        };
        find_residues(result.modes, clusters, transfer, part_of(progress, root_share, 1));
        if (!network.output_delays.empty()) {
            delay_residues(result.modes, network.output_delays[request.output]);
            result.first_sample += network.output_delays[request.output];
        }
    }
    std::ranges::sort(result.modes, {}, [](const Mode& mode) {
        return std::pair(std::arg(mode.pole), std::norm(mode.pole));
    });
    return result;
}

double resynthesize(std::span<const Mode> modes, std::int64_t sample) {
    const auto n = static_cast<double>(sample);
    double sum = 0;
    for (const Mode& mode : modes) {
        const double size = std::pow(std::norm(mode.pole), n / 2);
        sum += (mode.residue * std::polar(size, n * std::arg(mode.pole))).real();
    }
    return sum;
}

}  // namespace ffdn
