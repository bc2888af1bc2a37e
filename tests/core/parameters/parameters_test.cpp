#include <fstream>

#include "core/parameters/text.hpp"
#include "core/parameters/values.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/refusals.hpp"

namespace ffdn {
namespace {

std::string after(std::string_view name, std::string_view text) {
    Settings settings;
    std::string refusal = test::refusal_of([&] { assign(settings, name, text); });
    const Parameter& parameter = parameter_named(name);
    if (refusal == "accepted") return format_value(parameter, get_value(parameter, settings));
    CHECK(settings == Settings{});
    return refusal;
}

std::string manual_row(const Parameter& parameter) {
    const auto types = parameter_named("ffm").choices;
    std::string applies;
    for (std::size_t type = 0; type < types.size(); ++type) {
        if (!parameter.applies_to(static_cast<MatrixType>(type))) continue;
        applies += (applies.empty() ? "" : ", ") + std::string(types[type].name);
    }
    if (parameter.is_used_by == nullptr) applies = "all";
    if (parameter.is_used_by == parameter_named("lines").is_used_by) applies = "all but custom";
    return "| `" + std::string(parameter.name) + "` | " + describe_range(parameter) + " | " +
           applies + " | " + std::string(parameter.help) + " |";
}

TEST_CASE("values are read as people write them") {
    CHECK(after("predelay", "40ms") == "40");
    CHECK(after("predelay", "0.04 S") == "40");
    CHECK(after("HIGH_CUT", "1.2 kHz") == "1200");
    CHECK(after("mix", "25%") == "0.25");
    CHECK(after("gain",
                "\xe2\x88\x92"
                "6 dB") == "-6");
    CHECK(after("ffm", "RDFM") == "dense");
    CHECK(after("ffm", "1") == "delay");
    CHECK(after("freeze", "On") == "1");
    CHECK(after("decay_bands", "[1, 2, 1, 1, 1, 1, 1, 1, 1, 0.5]") == "1 2 1 1 1 1 1 1 1 0.5");
}

TEST_CASE("a bad value names its cause and changes nothing") {
    CHECK(after("decay", "900") == "range decay is 0.1 to 100 s, not 900");
    CHECK(after("decay", "0,5") == "type decay needs a decimal point, not the comma in '0,5'");
    CHECK(after("decay", "2 Hz") == "type decay needs one number in s, not '2 Hz'");
    CHECK(after("decay", "nan") == "type decay needs a finite number, not 'nan'");
    CHECK(after("decay", "1e999") == "type decay needs a finite number, not '1e999'");
    CHECK(after("lines", "12") == "range lines is 2, 4, 8, 16 or 32, not 12");
    CHECK(after("stages", "2.5") == "type stages is a whole number, not 2.5");
    CHECK(after("decay_bands", "1 1 1") == "type decay_bands needs ten numbers, not 3");
    CHECK(after("ffm", "velvit").ends_with("did you mean 'velvet'?"));
}

TEST_CASE("a fader reaches both ends of its range, and its value is printed exactly") {
    for (const Parameter& parameter : parameters()) {
        if (parameter.kind != Kind::real) continue;
        INFO(parameter.name);
        CHECK(from_norm(parameter, 0) == parameter.minimum);
        CHECK(from_norm(parameter, 1) == parameter.maximum);
        const double value = from_norm(parameter, 0.37);
        CHECK(to_norm(parameter, value) == Approx(0.37).margin(1e-5));
        CHECK(parse_value(parameter, format_value(parameter, value)) == Value(value));
    }
    CHECK(from_norm(parameter_named("decay"), 1.0 / 3) == 1);
    CHECK(from_norm(parameter_named("gain"), 0.5) == -24);
}

TEST_CASE("density is another view of spread") {
    Settings settings{.lines = 4, .stages = 2};
    assign(settings, "density", "0.05", 48000);
    CHECK(settings.spread_ms == Approx(16 / 0.05 / 48));
    CHECK(get_value(parameter_named("density"), settings, 96000) == Value(0.025));
}

TEST_CASE("loading a preset leaves mix, gain and the switches alone") {
    const Settings current{.decay_seconds = 1, .mix = 0.3, .gain_db = -9, .mute = true};
    CHECK(with_preset(current, {.decay_seconds = 7, .freeze = true}) ==
          Settings{.decay_seconds = 7, .mix = 0.3, .gain_db = -9, .mute = true});
}

TEST_CASE("the manual lists exactly the table's parameters") {
    std::ifstream page(FFDN_SOURCE_DIR "/docs/parameters.md");
    std::string listed;
    bool in_table = false;
    for (std::string line; std::getline(page, line);) {
        if (in_table && line.starts_with("| `")) listed += line + '\n';
        in_table = line.starts_with("| Name | Range |") || (in_table && !line.empty());
    }
    std::string expected;
    for (const Parameter& parameter : parameters()) expected += manual_row(parameter) + '\n';
    CHECK(listed == expected);
}

}  // namespace
}  // namespace ffdn
