#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/design/main_delays.hpp"
#include "core/design/matrix_shape.hpp"
#include "core/matrices/matrix_types.hpp"
#include "core/network/evaluate.hpp"
#include "core/network/validate.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/random_designs.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

/// The magnitudes of the pulses in one entry of a filter matrix.
std::vector<double> pulses_of(const FirStage& fir, std::size_t row, std::size_t column) {
    std::vector<double> pulses;
    for (const Matrix& tap : fir.taps) {
        if (tap(row, column) != 0) pulses.push_back(std::abs(tap(row, column)));
    }
    return pulses;
}

}  // namespace

TEST_CASE("every generated matrix is paraunitary") {
    Random random(1);
    for (int trial = 0; trial < 150; ++trial) {
        const Settings settings = random_settings(random);
        const Network network = design_structure(settings, {random.uniform(8000, 192000)});
        CAPTURE(trial, settings.ffm);
        REQUIRE_FALSE(find_fault(network));
        // Only a unitary matrix keeps the length of every vector.
        for (int point = 0; point < 4; ++point) {
            std::vector<Complex> lines(network.lines());
            for (Complex& line : lines) line = {random.gaussian(), random.gaussian()};
            const auto energy = [&] {
                return std::accumulate(lines.begin(), lines.end(), 0.0,
                                       [](double sum, Complex x) { return sum + std::norm(x); });
            };
            const double before = energy();
            apply(network.feedback, std::polar(1.0, random.uniform(0, 3.15)), lines);
            CHECK(energy() == Approx(before).epsilon(1e-9));
        }
    }
}

TEST_CASE("dense, Hadamard and velvet filters have lines^stages pulses") {
    const auto [lines, stages] =
        GENERATE(std::pair(2, 6), std::pair(4, 1), std::pair(4, 3), std::pair(8, 2));
    const MatrixType type = GENERATE(MatrixType::dense, MatrixType::hadamard, MatrixType::velvet);
    const auto count = static_cast<std::size_t>(std::pow(lines, stages));
    const MatrixShape shape{.lines = static_cast<std::size_t>(lines),
                            .stages = stages,
                            .spread_samples = 30.0 * static_cast<double>(count)};
    Random random(lines + stages);
    const Cascade cascade = feedback_matrix(type, shape, random);
    CAPTURE(lines, stages, type);

    const std::size_t length = filter_length(cascade);
    if (type == MatrixType::velvet) {
        CHECK(length <= 30 * count);
        CHECK(length > 30 * count * (lines - 1) / lines);
    } else {
        CHECK(length == count);
    }
    const FirStage fir = expand(cascade, lines, length);
    for (int entry = 0; entry < lines * lines; ++entry) {
        const std::vector<double> pulses = pulses_of(fir, entry / lines, entry % lines);
        CHECK(pulses.size() == count);
        if (type == MatrixType::dense) continue;
        const auto [least, most] = std::ranges::minmax(pulses);
        CHECK(least == Approx(std::pow(lines, -(stages + 1) / 2.0)));
        CHECK(most == Approx(least));
    }
}

TEST_CASE(
    "a delay matrix has one pulse in each filter, and an elemental one a tap for each block") {
    Random random(1);
    const MatrixShape shape{.lines = 4, .degree = 7, .spread_samples = 100};
    const Cascade delays = delay_matrix(shape, random);
    CHECK(filter_length(delays) == 99);
    const FirStage fir = expand(delays, 4, 200);
    for (int entry = 0; entry < 16; ++entry)
        CHECK(pulses_of(fir, entry / 4, entry % 4).size() == 1);
    CHECK(pulses_of(expand(elemental_matrix(shape, random), 4, 20), 1, 2).size() == 8);
}

TEST_CASE("fewer stages are used where the pulses don't fit") {
    const auto stages = [](const std::string& words) {
        return matrix_shape(sound(words), 48000).stages;
    };
    CHECK(stages("lines=16 stages=3 spread=86") == 3);
    CHECK(stages("lines=16 stages=3 spread=85") == 2);
    CHECK(stages("lines=16 stages=6 spread=0.1") == 0);
    CHECK(stages("ffm=dense lines=32 stages=6") == 2);
    CHECK(stages("ffm=hadamard lines=4 stages=6 spread=0.1") == 6);
}

TEST_CASE("main delays are coprime, fit their memory and have the mean that size asks for") {
    Random random(2);
    for (int trial = 0; trial < 100; ++trial) {
        const std::size_t lines = 2U << random.integer(0, 4);
        const double size = trial % 2 == 0 ? 60 : random.uniform(10, 60);
        const std::vector<int> delays = main_delays(lines, size, 48000, random);
        const std::vector<int> longest = longest_main_delays(lines, 48000);
        for (std::size_t i = 0; i < lines; ++i) {
            CHECK(delays[i] <= longest[i]);
            for (std::size_t j = 0; j < i; ++j) REQUIRE(std::gcd(delays[i], delays[j]) == 1);
        }
        const double mean =
            std::accumulate(delays.begin(), delays.end(), 0.0) / static_cast<double>(lines);
        CHECK(mean == Approx(size / 343 * 48000).epsilon(0.05));
    }
}
