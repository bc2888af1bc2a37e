#include "core/analysis/matrix/evaluator.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include <Eigen/Core>
#include <Eigen/LU>

namespace ffdn {
namespace {

using Eigen::Index;
using RealRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using Rows = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using Solver = Eigen::PartialPivLU<Rows>;

/// A real matrix acts on real and imaginary parts alike, at half the cost of a complex one.
Eigen::Map<RealRows> as_real(Rows& rows) {
    return {reinterpret_cast<double*>(rows.data()), rows.rows(), 2 * rows.cols()};
}

Eigen::Map<const RealRows> view(const Matrix& matrix) {
    return {matrix.values().data(), static_cast<Index>(matrix.rows()),
            static_cast<Index>(matrix.columns())};
}

struct Mix {
    RealRows matrix;
    RealRows inverse;
    double log_gain;
};

using Step = std::variant<DiagonalFactor, Mix, ElementalStage, FirStage>;

struct FirValue {
    Rows value;
    /// z times the derivative.
    Rows change;
};

FirValue evaluate(const FirStage& fir, Complex z) {
    const auto lines = static_cast<Index>(fir.taps[0].rows());
    FirValue result{Rows::Zero(lines, lines), Rows::Zero(lines, lines)};
    const Complex over_z = 1.0 / z;
    Complex power = 1;
    for (std::size_t tap = 0; tap < fir.taps.size(); ++tap, power *= over_z) {
        const std::span<const double> values = fir.taps[tap].values();
        const Complex power_change = -static_cast<double>(tap) * power;
        for (std::size_t entry = 0; entry < values.size(); ++entry) {
            result.value.data()[entry] += values[entry] * power;
            result.change.data()[entry] += values[entry] * power_change;
        }
    }
    return result;
}

/// The block's one eigenvalue that is not 1.
Complex eigenvalue(const ElementalStage& block, Complex z) {
    double length = 0;
    for (const double entry : block.direction) length += entry * entry;
    if (std::abs(length - 1) < 1e-14) length = 1;
    return (1 - length) + length * block.loss / z;
}

/// Multiplies factors, or their inverses, onto the identity. Beside the product stand further
/// columns: z times its derivative, or an input vector.
class Product {
public:
    Product(Index lines, Index extra_columns, bool with_change, Complex z, bool inverse)
        : lines_(lines),
          with_change_(with_change),
          point_{z, {std::log(std::norm(z)) / 2, std::arg(z)}, inverse},
          rows_(Rows::Identity(lines, lines + extra_columns)),
          spare_(lines, lines + extra_columns) {}

    void operator()(const DiagonalFactor& paths) {
        for (Index line = 0; line < lines_; ++line) {
            const PathValue path = evaluate(paths[line], point_);
            denominator_ *= path.denominator;
            outside_slope_ += point_.inverse ? path.numerator_slope : path.denominator_slope;
            if (with_change_) {
                const Complex slope = path.numerator_slope - path.denominator_slope;
                rows_.row(line).tail(lines_) +=
                    (point_.inverse ? -slope : slope) * rows_.row(line).head(lines_);
            }
            rows_.row(line) *= path.value;
        }
    }

    void operator()(const Mix& mix) {
        as_real(spare_).noalias() = (point_.inverse ? mix.inverse : mix.matrix) * as_real(rows_);
        rows_.swap(spare_);
    }

    /// I + weight·vvᵀ has an inverse of the same form.
    void operator()(const ElementalStage& block) {
        Complex weight = block.loss / point_.z - 1.0;
        Complex weight_change = -block.loss / point_.z;
        if (point_.inverse) {
            const Complex inverse = 1.0 / eigenvalue(block, point_.z);
            for (const double v : block.direction)
                outside_slope_ += v * v * weight_change * inverse;
            weight *= -inverse;
            weight_change *= -inverse * inverse;
        }
        auto along = as_real(spare_).row(0);
        along.setZero();
        for (Index line = 0; line < lines_; ++line) {
            along += block.direction[line] * as_real(rows_).row(line);
        }
        for (Index column = rows_.cols(); column-- > 0;) {
            spare_(0, column) *= weight;
            if (with_change_ && column >= lines_) {
                spare_(0, column) += weight_change * spare_(0, column - lines_);
            }
        }
        for (Index line = 0; line < lines_; ++line) {
            as_real(rows_).row(line) += block.direction[line] * along;
        }
    }

    void operator()(const FirStage& fir) {
        auto [value, change] = evaluate(fir, point_.z);
        if (point_.inverse) {
            value = solve(value, Rows::Identity(lines_, lines_));
            const Rows relative_change = value * change;
            outside_slope_ += relative_change.trace();
            change = -(relative_change * value);
        }
        spare_.noalias() = value * rows_;
        if (with_change_) spare_.rightCols(lines_) += change * matrix();
        rows_.swap(spare_);
    }

    static Rows solve(const Rows& matrix, const Rows& right) { return Solver(matrix).solve(right); }

    [[nodiscard]] Rows matrix() const { return rows_.leftCols(lines_); }
    [[nodiscard]] Rows closed() const { return Rows::Identity(lines_, lines_) - matrix(); }
    [[nodiscard]] auto extra() { return rows_.rightCols(rows_.cols() - lines_); }
    [[nodiscard]] Complex denominator() const { return denominator_; }
    /// The slope of what stands before det(I − product) in the characteristic polynomial.
    [[nodiscard]] Complex outside_slope() const { return outside_slope_; }

private:
    Index lines_;
    bool with_change_;
    Point point_;
    Rows rows_;
    Rows spare_;
    Complex denominator_ = 1;
    Complex outside_slope_ = 0;
};

Mix prepare(const MatrixStage& stage) {
    const Solver solver(view(stage.matrix).cast<Complex>());
    const Index lines = solver.rows();
    double log_gain = 0;
    for (Index line = 0; line < lines; ++line) {
        log_gain += std::log(std::abs(solver.matrixLU()(line, line)));
    }
    const Rows identity = Rows::Identity(lines, lines);
    const Rows inverse = solver.solve(identity);
    return {view(stage.matrix), inverse.real(), log_gain};
}

bool is_well_conditioned(const Rows& matrix) {
    const Rows inverse = Product::solve(matrix, Rows::Identity(matrix.rows(), matrix.rows()));
    return matrix.norm() * inverse.norm() < 1e10;
}

}  // namespace

struct Evaluator::Parts {
    Index lines = 0;
    std::vector<Step> steps;
    std::size_t input_position = 0;
    bool invertible = true;

    /// Applies the steps from `begin` to `end`, last first if the product is of inverses.
    void apply(Product& product, std::size_t begin, std::size_t end, bool reversed) const {
        for (std::size_t index = begin; index < end; ++index) {
            std::visit(product, steps[reversed ? begin + end - 1 - index : index]);
        }
    }
};

Evaluator::Evaluator(const FactoredMatrix& matrix) {
    // Singular by accident at this point is as good as impossible.
    constexpr double any_angle = 1.2345;
    auto parts = std::make_unique<Parts>();
    parts->lines = static_cast<Index>(matrix.lines);
    parts->input_position = matrix.input_position;
    for (const Factor& factor : matrix.factors) {
        parts->steps.push_back(
            std::visit(Overloaded{[](const MatrixStage& stage) { return Step{prepare(stage)}; },
                                  [](const auto& other) { return Step{other}; }},
                       factor));
        Product alone(parts->lines, 0, false, std::polar(1.0, any_angle), false);
        std::visit(alone, parts->steps.back());
        const Rows value = alone.matrix();
        parts->invertible &= std::holds_alternative<DiagonalFactor>(factor)
                                 ? value.diagonal().cwiseAbs().minCoeff() > 1e-140
                                 : is_well_conditioned(value);
    }
    parts_ = std::move(parts);
}

Evaluator::~Evaluator() = default;

bool Evaluator::invertible() const { return parts_->invertible; }

Evaluator::OnCircle Evaluator::on_circle(double angle) const {
    Product product(parts_->lines, 0, false, std::polar(1.0, angle), false);
    parts_->apply(product, 0, parts_->steps.size(), false);
    const Rows matrix = product.matrix();
    const Rows adjoint = matrix.adjoint();
    Rows error = adjoint * matrix;
    error.diagonal().array() -= 1;
    return {Solver(matrix).determinant() * product.denominator(),
            Solver(product.closed()).determinant() * product.denominator(),
            std::sqrt(error.cwiseAbs2().maxCoeff())};
}

double Evaluator::log_gain(double angle) const {
    const Point point{std::polar(1.0, angle), {0, angle}, false};
    const auto log_size = [](Complex value) { return std::log(std::abs(value)); };
    const Overloaded log_gain_of{
        [&](const DiagonalFactor& paths) {
            double sum = 0;
            for (const LinePath& path : paths) sum += log_size(evaluate(path, point).value);
            return sum;
        },
        [](const Mix& mix) { return mix.log_gain; },
        [&](const ElementalStage& block) { return log_size(eigenvalue(block, point.z)); },
        [&](const FirStage& fir) {
            return log_size(Solver(evaluate(fir, point.z).value).determinant());
        },
    };
    double sum = 0;
    for (const Step& step : parts_->steps) sum += std::visit(log_gain_of, step);
    return sum;
}

Complex Evaluator::characteristic_slope(Complex z, bool reversed) const {
    Product product(parts_->lines, parts_->lines, true, z, reversed);
    parts_->apply(product, 0, parts_->steps.size(), reversed);
    return product.outside_slope() - Product::solve(product.closed(), product.extra()).trace();
}

// With M = after·before, the lines hold (I − M)⁻¹·after·b, which is −(I − M⁻¹)⁻¹·before⁻¹·b.
Complex Evaluator::transfer(Complex z, bool reversed, std::span<const double> input_gains,
                            std::span<const double> output_gains) const {
    const std::size_t join = parts_->input_position;
    const std::size_t end = parts_->steps.size();
    Product product(parts_->lines, 1, false, z, reversed);
    parts_->apply(product, reversed ? join : 0, reversed ? end : join, reversed);
    for (Index line = 0; line < parts_->lines; ++line) product.extra()(line, 0) = input_gains[line];
    parts_->apply(product, reversed ? 0 : join, reversed ? join : end, reversed);

    const Rows lines = Product::solve(product.closed(), product.extra());
    Complex output = 0;
    for (Index line = 0; line < parts_->lines; ++line)
        output += output_gains[line] * lines(line, 0);
    return reversed ? -output : output;
}

}  // namespace ffdn
