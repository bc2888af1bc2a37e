#include "core/matrices/random.hpp"

#include <cmath>
#include <numbers>

namespace ffdn {

Random::Random(std::uint64_t seed, std::uint64_t stream) : engine_(seed ^ (stream << 40U)) {}

double Random::uniform() { return std::ldexp(static_cast<double>(engine_() >> 11U), -53); }

int Random::integer(int low, int high) {
    return low + static_cast<int>(uniform() * (static_cast<double>(high) - low + 1));
}

double Random::gaussian() {
    // Box and Muller 1958.
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
}

}  // namespace ffdn
