#include "core/analysis/modes/aberth.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>

#include "core/analysis/modes/deflation.hpp"

namespace ffdn {
namespace {

/// A sweep moves the estimates in this many interleaved groups, each of which sees where the
/// groups before it went. That converges sooner than moving all at once, and still runs in
/// parallel.
constexpr std::size_t group_count = 4;
constexpr int most_sweeps = 2000;
constexpr std::size_t most_steps_per_root = 100;
constexpr std::size_t spare_steps = 500'000;

bool is_finite(Complex value) { return std::isfinite(std::norm(value)); }

class Iteration {
public:
    explicit Iteration(const Characteristic& polynomial)
        : polynomial_(polynomial), estimates_(polynomial.first_estimates()) {
        for (std::size_t index = 0; index < polynomial.degree(); ++index) {
            roots_.push_back({estimates_[index]});
        }
    }

    void move(std::span<const std::size_t> group, double tolerance, const Progress& progress) {
        const auto move_run = [&](std::size_t begin, std::size_t end) {
            std::vector<Complex> points;
            for (std::size_t at = begin; at < end; ++at) points.push_back(estimates_[group[at]]);
            const std::vector<Complex> deflation = estimates_.deflation(points);
            for (std::size_t at = begin; at < end; ++at) {
                roots_[group[at]] = step(points[at - begin], deflation[at - begin], tolerance);
            }
        };
        parallel_for(group.size(), 64, move_run, progress);
        for (const std::size_t index : group) estimates_.set(index, roots_[index].value);
    }

    [[nodiscard]] const std::vector<Root>& roots() const { return roots_; }

private:
    [[nodiscard]] Root step(Complex z, Complex deflation, double tolerance) const {
        Complex inverse_newton = polynomial_.inverse_newton(z);
        if (!is_finite(inverse_newton)) {
            // Either z is a root to the last bit, or it has strayed to where the terms overflow.
            inverse_newton = polynomial_.inverse_newton(z * Complex(1 + 1e-15, 1e-15));
            if (!is_finite(inverse_newton)) return {back_to_ring(z)};
        }
        const bool converged = std::abs(inverse_newton * z) * tolerance > 1;
        const Complex next = z - 1.0 / (converged ? inverse_newton : inverse_newton - deflation);
        return {is_finite(next) ? next : back_to_ring(z), converged};
    }

    [[nodiscard]] Complex back_to_ring(Complex z) const {
        const double angle = std::arg(z * Complex(1, 1e-3));
        return std::polar(std::sqrt(std::abs(z) * polynomial_.ring_radius(angle)), angle);
    }

    const Characteristic& polynomial_;
    RootSet estimates_;
    std::vector<Root> roots_;
};

}  // namespace

std::vector<Root> find_roots(const Characteristic& polynomial, const Progress& progress) {
    const std::size_t degree = polynomial.degree();
    Iteration iteration(polynomial);
    std::vector<std::size_t> moving(degree);
    std::iota(moving.begin(), moving.end(), 0);

    std::size_t steps = 0;
    // A root usually takes six steps or so. Those that take more slow the report down.
    const auto done = [&] {
        return std::tanh(static_cast<double>(steps) / (5 * static_cast<double>(degree)));
    };
    for (int sweep = 0; sweep < most_sweeps && !moving.empty(); ++sweep) {
        if (steps > most_steps_per_root * degree + spare_steps) break;
        // What still moves this late is held up by rounding error.
        const double tolerance = sweep < most_sweeps / 4 ? 1e-13 : 1e-10;
        for (std::size_t first = 0; first < group_count; ++first) {
            std::vector<std::size_t> group;
            for (std::size_t at = first; at < moving.size(); at += group_count) {
                group.push_back(moving[at]);
            }
            const double done_before = done();
            steps += group.size();
            iteration.move(group, tolerance, part_of(progress, done_before, done()));
        }
        std::erase_if(moving,
                      [&](std::size_t index) { return iteration.roots()[index].converged; });
    }
    return iteration.roots();
}

}  // namespace ffdn
