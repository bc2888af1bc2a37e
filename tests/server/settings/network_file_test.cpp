#include "server/settings/network_file.hpp"

#include <sstream>

#include "core/design/design.hpp"
#include "core/network/evaluate.hpp"
#include "tests/server/settings/files.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/matrix_types.hpp"

namespace ffdn::test {
namespace {

Network rewritten(const Network& network) {
    std::ostringstream text;
    write_network(text, network);
    return parse_network(text.str(), "n.yaml");
}

constexpr std::string_view two_lines = R"(sample_rate: 48000
delays: [3, 5]
input_gains: [[1], [1]]
output_gains: [[1, 1]]
feedback:
  - gain: [0.5, 0.5]
)";

std::string with(const std::string& from, const std::string& to) {
    std::string text(two_lines);
    return text.replace(text.find(from), from.size(), to);
}

std::string with_stage(const std::string& stage) { return std::string(two_lines) + "  - " + stage; }

}  // namespace

TEST_CASE("a written network reads back to the last bit") {
    const Settings settings{.ffm = GENERATE(from_range(test::generated_matrix_types)),
                            .unitary = Unitary::random,
                            .lines = 4,
                            .degree = 8,
                            .decay_bands = {1, 2, 1, 0.5, 1, 1, 3, 1, 1, 0.2}};
    const Network network = design_network(settings, {.sample_rate = 44100, .outputs = 3});
    CHECK(rewritten(network) == network);
}

TEST_CASE("every kind of stage survives writing") {
    const Network network = read_network(source_file("tests/fixtures/format-1/network.yaml"));
    CHECK(rewritten(network) == network);
}

TEST_CASE("the example network is stereo and dies away") {
    const Network network = read_network(source_file("config/scatter.yaml"));
    CHECK(network.direct_gains == Matrix(2, 2));
    CHECK(peak_gain(network.feedback, network.lines()) < 1);
}

TEST_CASE("a malformed network is refused with its line and cause") {
    const std::vector<Malformed> cases{
        {"", 1, "empty"},
        {with("sample_rate: 48000", "format: 1"), 1, "lacks the key 'sample_rate'"},
        {with("48000", "4000"), 1, "8000 to 192000"},
        {with("delays", "delay"), 2, "did you mean 'delays'?"},
        {with("[3, 5]", "[3, 0]"), 2, "from 1 to"},
        {with("[3, 5]", "[3, 5.5]"), 2, "whole number"},
        {with("[3, 5]", "[]"), 2, "1 to 64 lines"},
        {with("[3, 5]", "[3 5]"), 2, "a number, not '3 5'"},
        {with("[3, 5]", "[16777216, 5]"), 2, "the limit is 16777216"},
        {with("[[1], [1]]", "[1, 1]"), 3, "a list"},
        {with("[[1], [1]]", "[[1]]"), 3, "1 by 1, not 2 by 1"},
        {with("[[1, 1]]", "[[1, .inf]]"), 4, "a number"},
        {with("[[1, 1]]", "[[1, 1e7]]"), 4, "1e6"},
        {with("[0.5, 0.5]", "[0,5, 0,5]"), 6, "4 entries, not 2"},
        {with_stage("matrx: []"), 7, "did you mean 'matrix'?"},
        {with_stage("matrix:\n    - [1, 0]\n    - [1]"), 9, "has 1 numbers"},
        {with_stage("delay: [1, 1]\n    gain: [1, 1]"), 7, "exactly one key"},
        {with_stage("delay: [1, -1]"), 7, "from 0 to"},
        {with_stage("allpass: {delays: [1, 1]}"), 7, "lacks the key 'gains'"},
        {with_stage("allpass: {delays: [1, 1], gains: [0, 1]}"), 7, "between -1 and 1"},
        {with_stage("filter: [[[1, 0, 0, 0, 1]], []]"), 7, "unit circle"},
        {with_stage("filter: [[[1, 0, 0, 1, 0, 0]], []]"), 7, "five numbers"},
        {with_stage("fir: []"), 7, "no taps"},
        {with_stage("fir: [[[1, 0], [0, 1]], [[1]]]"), 7, "tap 1 is 1 by 1"},
        {std::string(two_lines) + "input_stage: 2", 7, "from 0 to 1"},
        {std::string(two_lines) + "novelty: 1\nformat: 2", 8, "format 2 needs a newer release"},
    };
    for (const Malformed& malformed : cases) {
        const std::string error = error_of([&] { parse_network(malformed.text, "n.yaml"); });
        CAPTURE(malformed.text, error);
        CHECK(error.starts_with("n.yaml:" + std::to_string(malformed.line) + ": "));
        CHECK(mentions(error, malformed.cause));
    }
}

}  // namespace ffdn::test
