// A filter feedback delay network as plain data: what the engine plays and the analysis reads.
// H(z) = C [D(z⁻¹) − A(z)]⁻¹ B + D, Schlecht and Habets 2020, equation 1. plain_loop.cpp
// defines what it plays. Not for the audio thread.
#pragma once

#include <cstddef>
#include <optional>
#include <variant>
#include <vector>

#include "core/network/biquad.hpp"
#include "core/network/matrix.hpp"

namespace ffdn {

struct DelayStage {
    std::vector<int> samples;

    bool operator==(const DelayStage&) const = default;
};

struct MatrixStage {
    Matrix matrix;

    bool operator==(const MatrixStage&) const = default;
};

struct GainStage {
    std::vector<double> gains;

    bool operator==(const GainStage&) const = default;
};

struct FilterStage {
    std::vector<Filter> filters;

    bool operator==(const FilterStage&) const = default;
};

/// I − vvᵀ + loss·z⁻¹vvᵀ, where v is `direction`.
struct ElementalStage {
    std::vector<double> direction;
    double loss = 1;

    bool operator==(const ElementalStage&) const = default;
};

/// (g + L z⁻ᵐ) / (1 + g L z⁻ᵐ) on each line. L is the attenuation of the allpass's own delay:
/// its entry in `losses` times that in `filters`, each 1 where the list is empty.
struct AllpassStage {
    std::vector<int> delays;
    std::vector<double> gains;
    std::vector<double> losses{};
    std::vector<Filter> filters{};

    bool operator==(const AllpassStage&) const = default;
};

/// Coefficient matrices, tap 0 first.
struct FirStage {
    std::vector<Matrix> taps;

    bool operator==(const FirStage&) const = default;
};

using Stage = std::variant<DelayStage, MatrixStage, GainStage, FilterStage, ElementalStage,
                           AllpassStage, FirStage>;

/// A filter matrix in factored form. The signal passes the stages in order.
using Cascade = std::vector<Stage>;

struct Network {
    double sample_rate = 48000;
    /// The main delays, in samples.
    std::vector<int> delays;
    /// Lines × inputs.
    Matrix input_gains;
    /// Outputs × lines. The outputs tap the main delays.
    Matrix output_gains;
    /// Outputs × inputs.
    Matrix direct_gains;
    Cascade feedback;
    /// The input joins just before this stage. Without it, it joins after the last.
    std::optional<std::size_t> input_stage;
    /// Samples by which each output's tap comes late; empty for none. The direct path is not
    /// delayed.
    std::vector<int> output_delays;

    [[nodiscard]] std::size_t lines() const { return delays.size(); }
    [[nodiscard]] std::size_t inputs() const { return input_gains.columns(); }
    [[nodiscard]] std::size_t outputs() const { return output_gains.rows(); }
    [[nodiscard]] std::size_t input_position() const {
        return input_stage.value_or(feedback.size());
    }

    bool operator==(const Network&) const = default;
};

/// Builds one visitor for a Stage from a lambda for each kind.
template <class... Cases>
struct Overloaded : Cases... {
    using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace ffdn
