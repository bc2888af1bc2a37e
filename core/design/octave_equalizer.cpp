// All of this works on the bilinear transform's scale, in octaves: log₂ tan(π·hz / rate). There a
// digital filter has exactly the response of an analogue one.
#include "core/design/octave_equalizer.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/design/filters.hpp"
#include "core/network/linear_algebra.hpp"

namespace ffdn {
namespace {

constexpr double grid_step_octaves = 1.0 / 12;
/// How far the grid reaches past the outermost band edges.
constexpr double grid_margin_octaves = 3.5;
/// Half the width of the slope from one band to the next.
constexpr double slope_octaves = 0.2;

struct Pole {
    double octave;
    double q;
};

class EqualizerFit {
public:
    explicit EqualizerFit(double sample_rate) : sample_rate_(sample_rate) {
        for (std::size_t upper = 1; upper < band_count; ++upper) {
            const double band = static_cast<double>(upper) - 0.5;
            if (band_hz(band) < highest_corner * sample_rate) edges_.push_back(octave_of(band));
        }
        for (const double edge : edges_) {
            for (const double offset : {-0.25, 0.0, 0.25}) poles_.push_back({edge + offset, 3});
        }
        for (const Pole outer : {Pole{0.8, 1.2}, Pole{1.6, 0.6}}) {
            poles_.push_back({edges_.front() - outer.octave, outer.q});
            poles_.push_back({edges_.back() + outer.octave, outer.q});
        }

        const double span = edges_.back() - edges_.front() + 2 * grid_margin_octaves;
        grid_.resize(static_cast<std::size_t>(span / grid_step_octaves));
        for (std::size_t point = 0; point < grid_.size(); ++point) {
            grid_[point] = edges_.front() - grid_margin_octaves +
                           static_cast<double>(point) * grid_step_octaves;
            basis_.push_back(basis_at(grid_[point]));
        }
    }

    [[nodiscard]] std::size_t bands() const { return edges_.size() + 1; }

    /// The weights of the basis that come closest to this staircase, by relative error.
    [[nodiscard]] std::vector<double> weights_for(const Bands& stairs_db) const {
        const std::vector<Complex> target = with_minimum_phase(nepers_of(stairs_db));
        const std::size_t count = basis_.front().size();
        Matrix normal(count, count);
        std::vector<double> right(count);
        for (std::size_t point = 0; point < grid_.size(); ++point) {
            const std::vector<Complex>& row = basis_[point];
            const double weight = 1 / std::norm(target[point]);
            for (std::size_t i = 0; i < count; ++i) {
                const Complex scaled = weight * row[i];
                right[i] += inner_product(scaled, target[point]);
                for (std::size_t j = 0; j <= i; ++j) normal(i, j) += inner_product(scaled, row[j]);
            }
        }
        for (std::size_t i = 0; i < count; ++i) {
            for (std::size_t j = 0; j < i; ++j) normal(j, i) = normal(i, j);
        }
        return solve(normal, right);
    }

    /// A band's level as heard: that at its centre, drawn a little towards that of its whole
    /// energy.
    [[nodiscard]] double level_db(const std::vector<double>& weights, std::size_t band) const {
        const auto centre = static_cast<double>(band);
        const double centre_db = 10 * std::log10(power(weights, basis_at(octave_of(centre))));
        const double low = octave_of(centre - 0.5);
        const double high = octave_of(centre + 0.5);
        double energy = 0;
        double hertz = 0;
        for (std::size_t point = 0; point < grid_.size(); ++point) {
            if (grid_[point] < low || grid_[point] > high) continue;
            const double width = 1 / std::cosh(grid_[point] * std::numbers::ln2);
            energy += width * power(weights, basis_[point]);
            hertz += width;
        }
        return centre_db + std::clamp((10 * std::log10(energy / hertz) - centre_db) / 2, -0.6, 0.6);
    }

    [[nodiscard]] ParallelFilter filter_of(const std::vector<double>& weights) const {
        ParallelFilter filter{.direct = weights.back(), .sections = {}};
        for (std::size_t k = 0; k < poles_.size(); ++k) {
            const double w = std::exp2(poles_[k].octave);
            const double damping = w / poles_[k].q;
            const double scale = 1 / (1 + damping + w * w);
            const double low_pass = scale * weights[2 * k] * w * w;
            const double band_pass = scale * weights[2 * k + 1] * w;
            filter.sections.push_back({low_pass + band_pass, 2 * low_pass, low_pass - band_pass,
                                       scale * 2 * (w * w - 1), scale * (1 - damping + w * w)});
        }
        return filter;
    }

private:
    static double inner_product(Complex a, Complex b) {
        return a.real() * b.real() + a.imag() * b.imag();
    }

    static double power(const std::vector<double>& weights, const std::vector<Complex>& basis) {
        Complex sum = 0;
        for (std::size_t k = 0; k < weights.size(); ++k) sum += weights[k] * basis[k];
        return std::norm(sum);
    }

    [[nodiscard]] double octave_of(double band) const {
        return std::log2(std::tan(std::numbers::pi * std::min(band_hz(band) / sample_rate_, 0.49)));
    }

    /// A low-pass and a band-pass for each pole, and then the direct path.
    [[nodiscard]] std::vector<Complex> basis_at(double octave) const {
        std::vector<Complex> basis;
        for (const Pole& pole : poles_) {
            const Complex s(0, std::exp2(octave - pole.octave));
            const Complex low_pass = 1.0 / (s * s + s / pole.q + 1.0);
            basis.insert(basis.end(), {low_pass, s * low_pass});
        }
        basis.emplace_back(1);
        return basis;
    }

    [[nodiscard]] std::vector<double> nepers_of(const Bands& stairs_db) const {
        std::vector<double> nepers;
        for (const double octave : grid_) {
            double decibels = stairs_db[0];
            for (std::size_t edge = 0; edge < edges_.size(); ++edge) {
                const double rise = stairs_db[edge + 1] - stairs_db[edge];
                // A slope adds more energy to the quiet band than it takes from the loud one, so it
                // stands a little towards the loud one.
                const double middle = edges_[edge] + 0.04 * std::tanh(rise / 12);
                const double x = std::clamp((octave - middle) / slope_octaves / 2 + 0.5, 0.0, 1.0);
                decibels += rise * x * x * (3 - 2 * x);
            }
            nepers.push_back(decibels * std::numbers::ln10 / 20);
        }
        return nepers;
    }

    /// By Bode's integral of the slope. Few poles can follow a magnitude only with this phase.
    static std::vector<Complex> with_minimum_phase(const std::vector<double>& nepers) {
        const double step = grid_step_octaves * std::numbers::ln2;
        std::vector<double> reach{std::log(2 / step) + 1};
        while (reach.size() < nepers.size()) {
            reach.push_back(
                -std::log(std::tanh((static_cast<double>(reach.size()) + 0.5) * step / 2)));
        }

        std::vector<Complex> response;
        for (std::size_t point = 0; point < nepers.size(); ++point) {
            double phase = 0;
            for (std::size_t k = 0; k + 1 < nepers.size(); ++k) {
                phase += (nepers[k + 1] - nepers[k]) * reach[k < point ? point - 1 - k : k - point];
            }
            response.push_back(std::polar(std::exp(nepers[point]), phase / std::numbers::pi));
        }
        return response;
    }

    double sample_rate_;
    std::vector<double> edges_;
    std::vector<Pole> poles_;
    std::vector<double> grid_;
    std::vector<std::vector<Complex>> basis_;
};

}  // namespace

ParallelFilter octave_equalizer(const Bands& decibels, double sample_rate) {
    const EqualizerFit fit(sample_rate);
    Bands stairs = decibels;
    std::vector<double> weights = fit.weights_for(stairs);
    // The slopes and the fit's ripple move each band a little, which the stairs then make up for.
    for (int round = 0; round < 2; ++round) {
        for (std::size_t band = 0; band < fit.bands(); ++band) {
            stairs[band] += decibels[band] - fit.level_db(weights, band);
        }
        weights = fit.weights_for(stairs);
    }
    return fit.filter_of(weights);
}

}  // namespace ffdn
