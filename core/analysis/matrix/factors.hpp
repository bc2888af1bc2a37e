// A cascade regrouped for evaluation in the z-plane: stages that don't mix lines are merged, and
// filters are held as zeros and poles. Not for the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <variant>
#include <vector>

#include "core/network/network.hpp"

namespace ffdn {

/// gain · z^−delay · Π(1 − zero/z) / Π(1 − pole/z)
struct Rational {
    double gain = 1;
    int delay = 0;
    std::vector<Complex> zeros{};
    std::vector<Complex> poles{};
};

/// (gain + inner) / (1 + gain · inner)
struct NestedAllpass {
    double gain;
    Rational inner;
};

/// All that happens to one line between two mixing stages.
struct LinePath {
    Rational direct;
    std::vector<NestedAllpass> allpasses;
};

using DiagonalFactor = std::vector<LinePath>;
using Factor = std::variant<DiagonalFactor, MatrixStage, ElementalStage, FirStage>;

struct FactoredMatrix {
    std::size_t lines = 0;
    std::vector<Factor> factors{};
    /// A network's input joins before this factor.
    std::size_t input_position = 0;
};

/// A(z).
FactoredMatrix factored_matrix(std::span<const Stage> cascade, std::size_t lines);

/// Once round the network: the feedback matrix, then the main delays.
FactoredMatrix factored_loop(const Network& network);

/// The delay elements that the factors hold. A FIR stage counts as its lines times its order.
std::int64_t delay_elements(const FactoredMatrix& matrix);

/// Roughly the multiplications that one evaluation takes, for refusing work that would not end.
double evaluation_cost(const FactoredMatrix& matrix);

/// A point of the z-plane. A slope below is z·d/dz of a logarithm.
struct Point {
    Complex z;
    Complex log_z;
    /// Evaluates inverses, which stay small far inside the circle, where delays would overflow.
    bool inverse;
};

struct PathValue {
    Complex value;
    Complex denominator;
    /// Numerator and denominator are polynomials in 1/z, of the path itself even when inverted.
    Complex numerator_slope;
    Complex denominator_slope;
};

PathValue evaluate(const LinePath& path, const Point& point);

}  // namespace ffdn
