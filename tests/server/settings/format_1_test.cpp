// Stored files open for ever. These tests may gain checks, but never lose or change one.
#include "server/settings/network_file.hpp"
#include "server/settings/startup.hpp"
#include "tests/server/settings/files.hpp"
#include "tests/support/catch.hpp"

namespace ffdn::test {
namespace {

std::filesystem::path fixture(const std::string& name) {
    return source_file("tests/fixtures/format-1") / name;
}

const Settings church{
    .ffm = MatrixType::dense,
    .unitary = Unitary::circulant,
    .lines = 8,
    .stages = 2,
    .degree = 17,
    .spread_ms = 42.5,
    .seed = 16777215,
    .size_metres = 12.25,
    .decay_seconds = 7.1,
    .decay_low = 0.9,
    .decay_high = 0.3,
    .crossover_low_hz = 180,
    .crossover_high_hz = 6500,
    .decay_bands = {0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 1, 0.25, 0.1},
    .modulation = 1e-5,
    .modulation_rate_hz = 1.5,
    .predelay_ms = 33,
    .low_cut_hz = 95,
    .high_cut_hz = 9000,
    .width = 0.75,
};

Matrix matrix(const std::vector<std::vector<double>>& rows) {
    Matrix result(rows.size(), rows[0].size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
        for (std::size_t column = 0; column < rows[0].size(); ++column) {
            result(row, column) = rows[row][column];
        }
    }
    return result;
}

}  // namespace

TEST_CASE("a preset of format 1 opens") {
    const Preset preset = read_preset(fixture("presets/Old church.yaml"));
    CHECK(preset.name == "Old church");
    CHECK(preset.description == "Stone, with \"air\"");
    CHECK(preset.settings == church);
}

TEST_CASE("a state of format 1 opens") {
    Settings drums = church;
    drums.mix = 0.4;
    drums.gain_db = -7.5;
    drums.bypass = true;
    drums.mute = true;
    const State expected{
        {"drums",
         {{drums, "\u00C9glise \"Nord\""}, {"hall", {{"decay", "0.8"}, {"ffm", "scalar"}}}}},
        {"voice", {.sound = {{.decay_seconds = 3}, "hall"}, .mute_is_chosen = false}},
    };
    CHECK(parse_state(read_file(fixture("state.yaml"), mebibyte), "state.yaml") == expected);
}

TEST_CASE("a network of format 1 opens") {
    const Network expected{
        .sample_rate = 44100,
        .delays = {3, 101},
        .input_gains = matrix({{1}, {-0.5}}),
        .output_gains = matrix({{0.25, 0.75}, {1e-5, -1}}),
        .direct_gains = matrix({{0.125}, {0}}),
        .feedback =
            {
                DelayStage{{0, 12}},
                MatrixStage{matrix({{0.6, 0.8}, {-0.8, 0.6}})},
                GainStage{{0.9, 0.8}},
                FilterStage{{Filter{Biquad{0.5, 0.25, 0.125, -0.1, 0.05}}, Filter{}}},
                ElementalStage{{0.6, 0.8}},
                ElementalStage{{0, 1}, 0.99},
                AllpassStage{{1, 5}, {0.5, -0.7}},
                AllpassStage{{64, 90},
                             {0.3, 0.4},
                             {0.98, 0.97},
                             {Filter{}, Filter{Biquad{0.9, 0, 0, -0.1, 0}}}},
                FirStage{{matrix({{0.5, 0}, {0, 0.25}}), matrix({{0, 0.5}, {-0.25, 0}})}},
            },
        .input_stage = 2,
        .output_delays = {0, 7},
    };
    CHECK(read_network(fixture("network.yaml")) == expected);
}

TEST_CASE("a configuration of release 1.0 opens") {
    const Configuration read = read_configuration(fixture("ffdnd.yaml"));
    CHECK(read.audio == AudioConfiguration{.api = "jack",
                                           .name = "stage",
                                           .input = "Scarlett",
                                           .output = "hw:USB,0",
                                           .sample_rate = 96000,
                                           .block = 64,
                                           .connect = false});
    CHECK(read.control == ControlOptions{.bind = "0.0.0.0",
                                         .port = 7771,
                                         .allow = {"192.168.1.20", "fd00::/8"},
                                         .token = "open sesame",
                                         .feedback = {"tablet.local:9000"},
                                         .announce = false});
    REQUIRE(read.reverbs.size() == 2);
    CHECK(read.reverbs[0].name == "voice");
    CHECK(read.reverbs[0].sound == ConfiguredSound{"hall", {{"decay", "3"}}});
    CHECK(read.reverbs[1].inputs == std::vector<std::size_t>{2});
    CHECK(read.reverbs[1].outputs == std::vector<std::size_t>{3, 2});
    CHECK(read.reverbs[1].custom->delays == std::vector{3, 101});
}

}  // namespace ffdn::test
