// Recursive filters as plain data. Not for the audio thread.
#pragma once

#include <complex>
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

Complex response(const Biquad& section, Complex z);
Complex response(const Filter& filter, Complex z);

/// The squared magnitude at `angle` radians per sample; precise near 0, and cheap.
double power_gain(const Biquad& section, double angle);
double power_gain(const Filter& filter, double angle);

bool is_stable(const Biquad& section);

}  // namespace ffdn
