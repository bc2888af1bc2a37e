// Recursive filters as plain data. Not for the audio thread.
#pragma once

#include <complex>
#include <utility>
#include <vector>

namespace ffdn {

using Complex = std::complex<double>;

/// (b0 + b1 z⁻¹ + b2 z⁻²) / (1 + a1 z⁻¹ + a2 z⁻²)
struct Biquad {
    double b0 = 1;
    double b1 = 0;
    double b2 = 0;
    double a1 = 0;
    double a2 = 0;

    bool operator==(const Biquad&) const = default;
};

/// Sections in series. An empty filter passes everything.
using Filter = std::vector<Biquad>;

/// Sections side by side, whose outputs add up with some of the input.
struct ParallelFilter {
    double direct = 1;
    std::vector<Biquad> sections;
};

Complex response(const Biquad& section, Complex z);
Complex response(const Filter& filter, Complex z);

/// The squared magnitude at `angle` radians per sample; precise near 0, and cheap.
double power_gain(const Biquad& section, double angle);
double power_gain(const Filter& filter, double angle);

bool is_stable(const Biquad& section);

/// One second-order section after another, in transposed direct form II.
class RunningFilter {
public:
    explicit RunningFilter(Filter filter) : filter_(std::move(filter)), state_(filter_.size()) {}

    double operator()(double x) {
        for (std::size_t k = 0; k < filter_.size(); ++k) {
            const Biquad& section = filter_[k];
            const double y = section.b0 * x + state_[k].first;
            state_[k] = {section.b1 * x - section.a1 * y + state_[k].second,
                         section.b2 * x - section.a2 * y};
            x = y;
        }
        return x;
    }

private:
    Filter filter_;
    std::vector<std::pair<double, double>> state_;
};

}  // namespace ffdn
