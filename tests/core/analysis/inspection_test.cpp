#include "core/analysis/matrix/inspection.hpp"

#include <bit>
#include <cmath>
#include <stdexcept>

#include "core/analysis/matrix/echo_path.hpp"
#include "core/analysis/studies/operations_study.hpp"
#include "core/analysis/studies/study_networks.hpp"
#include "core/design/design.hpp"
#include "core/matrices/matrix_types.hpp"
#include "core/matrices/unitary.hpp"
#include "core/network/evaluate.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/matrix_types.hpp"

using namespace ffdn;

namespace {

Network four_lines(Cascade feedback) {
    return study_network({101, 211, 307, 401}, std::move(feedback));
}

}  // namespace

TEST_CASE("The paper's delay feedback matrix has the group delays that it prints") {
    Random random(1);
    const Inspection result = inspect(four_lines({
        DelayStage{{12, 8, 0, 2}},
        MatrixStage{unitary_matrix(Unitary::random, 4, random)},
        DelayStage{{6, 0, 7, 5}},
    }));
    const std::vector<double> printed{18, 14, 6, 8, 12, 8, 0, 2, 19, 15, 7, 9, 17, 13, 5, 7};
    const std::vector<double> left{6, 0, 7, 5};
    const std::vector<double> right{12, 8, 0, 2};
    for (std::size_t entry = 0; entry < 16; ++entry) {
        CHECK(result.group_delay.matrix.values()[entry] == Approx(printed[entry]).margin(1e-12));
        CHECK(result.group_delay.left[entry % 4] == Approx(left[entry % 4]).margin(1e-12));
        CHECK(result.group_delay.right[entry % 4] == Approx(right[entry % 4]).margin(1e-12));
    }
    CHECK(result.group_delay.largest_error < 1e-12);
    CHECK(result.determinant_degree == 40);
    CHECK(result.system_order() == 1060);
    CHECK(result.most_pulses == 1);
}

TEST_CASE("Group delays that are no outer sum leave an error, and silent filters have none") {
    FirStage filters{std::vector<Matrix>(9, Matrix(2, 2))};
    filters.taps[0](0, 0) = filters.taps[0](0, 1) = filters.taps[0](1, 0) = 1;
    CHECK(std::isnan(group_delay(filters).matrix(1, 1)));
    CHECK(group_delay(filters).largest_error == 0);
    filters.taps[8](1, 1) = 1;
    CHECK(group_delay(filters).mean_error == Approx(2));
}

TEST_CASE("Every generated matrix is paraunitary, with the sum of its delays for a degree") {
    Settings settings;
    settings.ffm = GENERATE(from_range(test::generated_matrix_types));
    settings.lines = 4;
    settings.spread_ms = 10;
    CAPTURE(settings.ffm);
    const Inspection result = inspect(design_network(settings, {}));
    CHECK(result.paraunitarity_error < 1e-12);
    CHECK(result.inner_delay_sum == result.determinant_degree);
    CHECK((result.determinant_degree == 0) == (settings.ffm == MatrixType::scalar));
    CHECK(result.recursive == (settings.ffm == MatrixType::allpass));
    CHECK(result.attenuation_filter_order > 0);
}

TEST_CASE("The degree and the error come from the matrix, not from its description") {
    Random random(1);
    const Cascade velvet = study_velvet_matrix(4, 2, random);
    const Inspection factored = inspect(four_lines(velvet));
    CHECK(factored.fewest_pulses == 16);
    CHECK(factored.density == Approx(1 / 30.0).epsilon(0.4));

    FirStage taps = expand(velvet, 4, filter_length(velvet));
    const Inspection expanded = inspect(four_lines({taps}));
    CHECK(expanded.determinant_degree == factored.determinant_degree);
    CHECK_FALSE(expanded.inner_delay_sum);

    taps.taps[3](1, 2) += 0.01;
    CHECK(inspect(four_lines({taps})).paraunitarity_error > 0.005);
}

TEST_CASE("A matrix too large to inspect is refused") {
    CHECK_THROWS_AS(inspect(four_lines({DelayStage{{0, 0, 0, 5'000'000}}})), std::length_error);
}

TEST_CASE("An echo spreads by one filter length with each pass") {
    Random random(1);
    const Network network = four_lines(study_velvet_matrix(4, 2, random));
    const FirStage filters = lossless_filters(network);
    const auto echoes = follow_echo(network, std::vector<std::size_t>{0, 2, 1});
    REQUIRE(echoes.size() == 3);
    CHECK(echoes[0].start == 101);
    CHECK(echoes[0].samples == std::vector<double>{1});
    CHECK(count_pulses(echoes[1].samples) == 16);
    CHECK(count_pulses(echoes[2].samples) > 32);
    CHECK(echoes[2].samples.size() == 2 * echoes[1].samples.size() - 1);
    CHECK(echoes[2].start + std::ssize(echoes[2].samples) - 1 ==
          101 + 307 + 211 + 2 * (std::ssize(filters.taps) - 1));
}

TEST_CASE("Operations are counted as in the paper, but for its missing transform") {
    for (const OperationsResult& row : operations_study(1)) {
        CAPTURE(row.lines, row.stages);
        const std::size_t bits = std::countr_zero(row.lines);
        CHECK(row.pulses == std::size_t{1} << (bits * row.stages));
        CHECK(row.counted.multiplications == row.paper.multiplications);
        if (row.stages == 0) continue;
        CHECK(row.counted.additions == (row.stages + 1) * row.lines * bits);
        CHECK(row.counted.delay_accesses == row.paper.delay_accesses);
    }
}
