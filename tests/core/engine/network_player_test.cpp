#include "core/api/network_player.hpp"

#include "core/dsp/fir_matrix.hpp"
#include "core/dsp/matrix_product.hpp"
#include "core/dsp/simd.hpp"
#include "core/matrices/matrix_types.hpp"
#include "core/matrices/unitary.hpp"
#include "core/network/evaluate.hpp"
#include "core/network/plain_loop.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/random_designs.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

/// A block of 0 frames stands for lengths that vary at random.
Audio play_in_blocks(const Network& network, const Audio& input, std::size_t block) {
    NetworkPlayer player(network);
    Random random(7);
    const std::size_t frames = input[0].size();
    Audio output(network.outputs(), std::vector<float>(frames));
    for (std::size_t done = 0; done < frames;) {
        const std::size_t count =
            std::min(frames - done, block > 0 ? block : random.integer(0, 200));
        player.process(sources(input, done).data(), targets(output, done).data(), count);
        done += count;
    }
    return output;
}

}  // namespace

TEST_CASE("random networks match the plain implementation on every instruction set and block") {
    for (int seed = 1; seed <= 60; ++seed) {
        Random random(seed);
        const Network network = random_network(random);
        const Audio input = record(noise(0.5F), network.inputs(), 3000);
        const Audio expected = play_plainly(network, input);
        REQUIRE(peak(expected) > 0.05);
        for (const std::string_view simd : available_instruction_sets()) {
            const SimdCap cap(simd);
            REQUIRE(instruction_set() == simd);
            for (const std::size_t block : {1, 7, 64, 1000, 0}) {
                CAPTURE(seed, simd, block);
                CHECK(largest_difference(play_in_blocks(network, input, block), expected) < 1e-5);
            }
        }
    }
}

TEST_CASE("a velvet cascade and its expansion into one FIR stage respond alike") {
    const int shortest_delay = GENERATE(1, 70, 900, 2500);
    Network cascade = design_network(sound("lines=4 stages=3 spread=40" + bare), {});
    cascade.delays = {shortest_delay, 2 * shortest_delay + 31, 2731, 3001};
    cascade.input_stage.reset();
    Network expanded = cascade;
    expanded.feedback = {expand(cascade.feedback, 4, filter_length(cascade.feedback))};

    const Audio expected = play_plainly(cascade, record(impulse(), 2, 12000));
    for (const std::string_view simd : available_instruction_sets()) {
        const SimdCap cap(simd);
        CAPTURE(shortest_delay, simd);
        CHECK(largest_difference(play_in_blocks(expanded, record(impulse(), 2, 12000), 100),
                                 expected) < 1e-5);
    }
}

TEST_CASE("an FIR runs directly only where fast convolution can't hide its latency") {
    const auto direct_taps = [](std::size_t length, std::size_t spare_samples) {
        const FirStage stage{std::vector<Matrix>(length, Matrix(4, 4, 0.001))};
        return FirMatrix(stage, spare_samples, BlockSize(64)).direct_taps();
    };
    CHECK(direct_taps(20, 5000) == 20);
    CHECK(direct_taps(40000, 5000) == 0);
    CHECK(direct_taps(40000, 0) > 0);
    CHECK(direct_taps(40000, 0) < 2000);
}

TEST_CASE("each unitary runs in its fast form") {
    Random random(1);
    const auto form = [&](Unitary kind) {
        return MatrixProduct(unitary_matrix(kind, 16, random), std::vector<double>(16, 0.9)).form();
    };
    CHECK(form(Unitary::hadamard) == MatrixProduct::Form::hadamard);
    CHECK(form(Unitary::householder) == MatrixProduct::Form::householder);
    CHECK(form(Unitary::circulant) == MatrixProduct::Form::circulant);
    CHECK(form(Unitary::random) == MatrixProduct::Form::dense);
}

TEST_CASE("a faulty network or instruction set is refused") {
    Network network = design_network({}, {});
    network.delays[3] = 0;
    CHECK_THROWS_AS(NetworkPlayer(network), std::invalid_argument);
    const SimdCap cap("mmx");
    CHECK_THROWS_AS(instruction_set(), std::invalid_argument);
}
