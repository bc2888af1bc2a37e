// Stored files open for ever. The tests of fixtures may gain checks, but never lose or change one.
#include "server/settings/startup.hpp"
#include "tests/server/settings/files.hpp"
#include "tests/support/catch.hpp"

namespace ffdn::test {
namespace {

const std::filesystem::path format_2 = source_file("tests/fixtures/format-2");

RecordedReflections made_up_recording() {
    return RecordedReflections(
        RecordedReflections::Channels{{1, -1, 32767, -32768}, {256, 0, -256, 7}});
}

}  // namespace

TEST_CASE("a preset of format 2 opens, and is written back whole") {
    const Settings chapel{.decay_seconds = 3.5,
                          .early_db = -4.5,
                          .late_db = -2,
                          .late_delay_ms = 35,
                          .early_type = EarlyType::recorded,
                          .early_size_metres = 12.5,
                          .early_distance = 0.25,
                          .early_diffusion = 0.75,
                          .recorded = made_up_recording(),
                          .level_low_db = -3,
                          .level_high_db = 2.5,
                          .level_bands_db = {-24, -6, 0, 1.5, 3, 0, -1, -2, 6, 12},
                          .width_bands = {0, 0.1, 0.25, 0.5, 0.75, 1, 1, 1, 1, 0.9},
                          .duck_db = 9,
                          .duck_threshold_db = -24,
                          .duck_release_ms = 400,
                          .gate_ms = 180,
                          .gate_threshold_db = -42};
    const Preset preset = read_preset(format_2 / "presets/Side chapel.yaml");
    CHECK(preset == Preset{"Side chapel", chapel, "Every key that format 2 adds", "Churches"});
    CHECK(parse_preset(preset_text(preset), "Side chapel.yaml") == preset);
}

TEST_CASE("a state of format 2 opens, and is written back whole") {
    const Settings voice{.early_db = -4.5,
                         .early_type = EarlyType::recorded,
                         .recorded = made_up_recording(),
                         .mix = 0.3,
                         .keep_dry = true,
                         .spillover = true};
    const State state = parse_state(read_file(format_2 / "state.yaml", mebibyte), "state.yaml");
    CHECK(state.at("voice").sound == Sound{voice, "Side chapel"});
    CHECK(state.at("voice").configured.values.at("early_type") == "recorded");

    // Sixteen of the longest recordings are more than a preset may hold.
    State full = state;
    SavedReverb fitted = state.at("voice");
    fitted.sound.settings.recorded = RecordedReflections(RecordedReflections::Channels(
        4, std::vector<std::int16_t>(RecordedReflections::most_frames, -1234)));
    for (std::size_t k = 0; k < most_reverbs; ++k) full["r" + std::to_string(k)] = fitted;
    const ScratchFolder folder;
    write_state(folder.path(), full);
    CHECK(read_state(folder.path(), [](const std::string& fault) { FAIL(fault); }) == full);
}

TEST_CASE("damaged recorded reflections are an error with its line and cause") {
    const auto fault = [](const std::string& lines) -> std::string {
        try {
            parse_preset("early_type: recorded\n" + lines, "p.yaml");
        } catch (const FileError& error) {
            return error.what();
        }
        return "none";
    };
    const std::string key = "recorded_reflections:\n";
    CHECK(fault(key + "- AQD///9/\r\n  AIA=\n") == "none");
    CHECK(fault("").starts_with("p.yaml:1: early_type can't be recorded"));
    CHECK(fault(key + "- AQA=\n- AQA=\n- AQA=\n")
              .starts_with("p.yaml:2: recorded_reflections lists 1, 2 or 4"));
    CHECK(fault(key + "- AQA=\n- AQABAA==\n")
              .starts_with("p.yaml:4: recorded_reflections has channels"));
    CHECK(fault(key + "- " + std::string(19208, 'A'))
              .starts_with("p.yaml:3: recorded_reflections has at most"));
    for (const char* text : {"AQD///9/AI", "AQ==", "AQ\u00E9A", "A:A=", "\"\""}) {
        CAPTURE(text);
        CHECK(fault(key + "- " + text).starts_with("p.yaml:3: recorded_reflections is damaged"));
    }
}

}  // namespace ffdn::test
