#include "core/design/design.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/design/attenuation.hpp"
#include "core/design/custom.hpp"
#include "core/design/energy.hpp"
#include "core/design/main_delays.hpp"
#include "core/design/matrix_shape.hpp"
#include "core/design/random_streams.hpp"
#include "core/matrices/matrix_types.hpp"
#include "core/matrices/unitary.hpp"

namespace ffdn {
namespace {

/// Outweighs the rounding of a frozen loop's coefficients to float, which could otherwise grow.
constexpr double frozen_gain_per_pass = 1 - 2e-7;
/// Outputs beyond the number of lines repeat a tap this much later, which decorrelates them.
constexpr double repeated_tap_seconds = 0.0031;

/// The inputs take turns at the lines. As they share none, their sum has no comb in it. Uneven
/// gains keep the first echoes from adding up to a few whole multiples of one pulse.
Matrix input_gains(std::size_t lines, std::size_t inputs, Random& random) {
    Matrix gains(lines, inputs);
    for (std::size_t input = 0; input < inputs; ++input) {
        double energy = 0;
        for (std::size_t line = input % lines; line < lines; line += inputs) {
            gains(line, input) = random.sign() * random.uniform(0.5, 1.5);
            energy += gains(line, input) * gains(line, input);
        }
        for (std::size_t line = 0; line < lines; ++line) gains(line, input) /= std::sqrt(energy);
    }
    return gains;
}

/// Orthogonal rows of equal magnitudes: every output hears every line, and no two are related.
void add_outputs(Network& network, std::size_t outputs, Random& random) {
    const std::size_t lines = network.lines();
    const Matrix rows = unitary_matrix(Unitary::hadamard, lines, random);
    network.output_gains = Matrix(outputs, lines);
    for (std::size_t output = 0; output < outputs; ++output) {
        // In this order, the sum of a stereo pair still hears the lines of both inputs.
        const std::size_t row = (output ^ output << 1U) % lines;
        for (std::size_t line = 0; line < lines; ++line) {
            network.output_gains(output, line) = rows(row, line);
        }
        if (outputs <= lines) continue;
        const std::size_t repeat = output / lines;
        network.output_delays.push_back(static_cast<int>(
            static_cast<double>(repeat) * repeated_tap_seconds * network.sample_rate));
    }
}

/// The short lines are the louder ones, so orthogonal rows alone leave a few of the many pairs of
/// outputs related. A decoder adds them all up, so here each also comes at a time of its own.
void stagger_outputs(Network& network) {
    constexpr double stagger_seconds = 0.00023;
    network.output_delays.resize(network.outputs());
    for (std::size_t output = 0; output < network.outputs(); ++output) {
        network.output_delays[output] += static_cast<int>(
            static_cast<double>(output % network.lines()) * stagger_seconds * network.sample_rate);
    }
}

/// Width turns down all that has a direction, and leaves the first channel as it is.
void weigh_as_diffuse_field(Matrix& output_gains, double width) {
    for (std::size_t output = 1; output < output_gains.rows(); ++output) {
        for (std::size_t line = 0; line < output_gains.columns(); ++line) {
            output_gains(output, line) *= width * diffuse_field_gain(output);
        }
    }
}

/// Draws each output towards the sum of all, and keeps its level.
void narrow(Network& network, double width) {
    if (width == 1) return;
    Matrix& gains = network.output_gains;
    const auto outputs = static_cast<double>(gains.rows());
    const Matrix centre = Matrix(1, gains.rows(), 1 / std::sqrt(outputs)) * gains;
    for (std::size_t output = 0; output < gains.rows(); ++output) {
        double before = 0;
        double after = 0;
        for (std::size_t line = 0; line < gains.columns(); ++line) {
            double& gain = gains(output, line);
            before += gain * gain;
            gain = std::lerp(centre(0, line), gain, width);
            after += gain * gain;
        }
        const double scale = after > 0 ? std::sqrt(before / after) : 0;
        for (std::size_t line = 0; line < gains.columns(); ++line) gains(output, line) *= scale;
    }
    for (int& delay : network.output_delays) delay = static_cast<int>(delay * width);
}

/// A custom network may let nothing through, or so little that levelling it would be absurd.
double input_level(const Network& network) {
    const double power = mid_band_power(network);
    return power > 0 ? std::min(1e5, std::sqrt(wet_power / power)) : 1;
}

}  // namespace

Network design_structure(const Settings& settings, const ReverbFormat& format) {
    if (settings.ffm == MatrixType::custom) {
        if (!format.custom) throw std::invalid_argument("ffm custom needs a network file");
        return adapted(*format.custom, format.sample_rate);
    }
    const auto seed = static_cast<std::uint64_t>(settings.seed);
    Random for_delays(seed, delay_stream);
    Random for_matrix(seed, matrix_stream);
    Random for_inputs(seed, input_stream);
    Random for_outputs(seed, output_stream);
    const MatrixShape shape = matrix_shape(settings, format.sample_rate);

    Network network;
    network.sample_rate = format.sample_rate;
    network.delays = main_delays(shape.lines, settings.size_metres, format.sample_rate, for_delays);
    network.feedback = feedback_matrix(settings.ffm, shape, for_matrix);
    // The input joins ahead of the inner delays, so that even the first echo is scattered.
    network.input_stage = std::holds_alternative<MatrixStage>(network.feedback.front()) ? 1 : 0;
    network.input_gains = input_gains(shape.lines, format.inputs, for_inputs);
    add_outputs(network, format.outputs, for_outputs);
    if (format.layout == OutputLayout::ambisonic) stagger_outputs(network);
    network.direct_gains = Matrix(format.outputs, format.inputs);
    return network;
}

Network design_sound(const Network& structure, const Settings& settings, OutputLayout layout) {
    Network narrowed = structure;
    if (layout == OutputLayout::decorrelated) narrow(narrowed, settings.width);
    const DecayCurve curve(settings, structure.sample_rate);
    Network network = attenuated(narrowed, curve);
    const double level = settings.freeze ? 0 : input_level(network);
    // Where even the first echo loses much, the output makes up for it. The delays then hold
    // nothing far louder than what is heard, for a later change to let out.
    const double first_echo = curve.gain(std::ranges::min(structure.delays));
    const double makeup = std::clamp(0.5 / first_echo, 1.0, std::max(1.0, level));
    network.input_gains *= level / makeup;
    network.output_gains *= makeup;
    if (layout == OutputLayout::ambisonic)
        weigh_as_diffuse_field(network.output_gains, settings.width);
    if (settings.freeze) {
        for (double& gain : std::get<GainStage>(network.feedback.front()).gains) {
            gain *= frozen_gain_per_pass;
        }
    }
    return network;
}

Network design_network(const Settings& settings, const ReverbFormat& format) {
    Network network = design_sound(design_structure(settings, format), settings, format.layout);
    // Ahead of the main delays their gains give the same response. There they stand beside their
    // filters, which may boost, so the feedback matrix by itself has a gain below 1.
    const GainStage losses = std::get<GainStage>(network.feedback.front());
    std::rotate(network.feedback.begin(), network.feedback.begin() + 1, network.feedback.end());
    network.input_stage = network.input_position() - 1;
    for (std::size_t output = 0; output < network.outputs(); ++output) {
        for (std::size_t line = 0; line < network.lines(); ++line) {
            if (losses.gains[line] > 0) network.output_gains(output, line) /= losses.gains[line];
        }
    }
    return network;
}

}  // namespace ffdn
