#include "core/network/biquad.hpp"

#include <cmath>

namespace ffdn {
namespace {

/// |c0 + c1 z⁻¹ + c2 z⁻²|² on the unit circle, where s = sin²(angle / 2).
double squared_magnitude(double c0, double c1, double c2, double s) {
    const double real = (c0 + c1 + c2) - 2 * (c0 + c2) * s;
    return real * real + 4 * (c0 - c2) * (c0 - c2) * s * (1 - s);
}

double power_gain_at_haversine(const Biquad& section, double s) {
    return squared_magnitude(section.b0, section.b1, section.b2, s) /
           squared_magnitude(1, section.a1, section.a2, s);
}

double haversine(double angle) {
    const double sine = std::sin(angle / 2);
    return sine * sine;
}

}  // namespace

Complex response(const Biquad& section, Complex z) {
    return ((section.b0 * z + section.b1) * z + section.b2) / ((z + section.a1) * z + section.a2);
}

Complex response(const Filter& filter, Complex z) {
    Complex product = 1;
    for (const Biquad& section : filter) product *= response(section, z);
    return product;
}

double power_gain(const Biquad& section, double angle) {
    return power_gain_at_haversine(section, haversine(angle));
}

double power_gain(const Filter& filter, double angle) {
    const double s = haversine(angle);
    double product = 1;
    for (const Biquad& section : filter) product *= power_gain_at_haversine(section, s);
    return product;
}

bool is_stable(const Biquad& section) {
    return std::abs(section.a2) < 1 && std::abs(section.a1) < 1 + section.a2;
}

}  // namespace ffdn
