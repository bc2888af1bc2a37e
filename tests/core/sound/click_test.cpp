#include <algorithm>
#include <cmath>

#include "core/parameters/text.hpp"
#include "tests/core/sound/in_band.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/random_designs.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

/// With a steady 220 Hz sine: the peak above 4 kHz around a change, against the output's RMS.
double click_db(const Settings& before, const std::function<void(Rig&)>& change,
                const Layout& layout = {}) {
    Rig rig(before, sine(220, 0.05F), layout);
    rig.play(0.7);
    const Audio lead = rig.play(0.1007);
    change(rig);
    const Audio output = joined(lead, rig.play(0.9));
    const Audio treble = in_band(in_band(output, 4000, 23000), 3000, 23500);
    return 20 * std::log10(peak(part(treble, 2400, 45000))) - level_db(output);
}

/// These are the same under every matrix type, so they have a test of their own.
bool is_of_the_room(const Parameter& parameter) {
    return parameter.group == "Reflections" || parameter.group == "Tone" ||
           parameter.group == "Dynamics";
}

double click_db(const std::string& before, const std::string& change) {
    return click_db(sound(before), [&](Rig& rig) { rig.set(change); });
}

}  // namespace

TEST_CASE("no switch between two matrix types clicks") {
    for (const std::string& from : generated_types) {
        for (const std::string& to : generated_types) {
            if (from == to) continue;
            CAPTURE(from, to);
            CHECK(click_db("ffm=" + from, "ffm=" + to) <= -85);
        }
    }
}

TEST_CASE("no parameter clicks, whichever way it jumps") {
    // From one end of its range to the other, unless it is listed here.
    std::vector<std::array<std::string, 3>> jumps{
        {"stages", "1", "3"},
        {"degree", "1", "100"},
        {"density", "0.2", "1"},
        {"seed", "1", "2"},
        {"decay_bands", "1,1,1,1,1,1,1,1,1,1", "4,0.1,4,0.1,4,0.1,4,0.1,4,0.1"},
    };
    for (const Parameter& parameter : parameters()) {
        const std::string name(parameter.name);
        if (name == "ffm" || is_of_the_room(parameter) ||
            std::ranges::any_of(jumps, [&](auto& jump) { return jump[0] == name; }))
            continue;
        jumps.push_back({name, format_number(parameter.minimum), format_number(parameter.maximum)});
    }
    // At the end of its range a cut is off, so these two move a filter that stays on.
    jumps.push_back({"low_cut", "30", "1000"});
    jumps.push_back({"high_cut", "1000", "19000"});
    const std::string room = GENERATE("ffm=velvet ", "ffm=elemental degree=16 modulation=0.3 ",
                                      "ffm=allpass size=8 low_cut=40 high_cut=12000 ");
    for (const auto& [name, low, high] : jumps) {
        const std::string key = name + "=";
        const std::string start = room + key;
        CAPTURE(start);
        CHECK(click_db(start + low, key + high) <= -85);
        CHECK(click_db(start + high, key + low) <= -85);
    }
}

TEST_CASE("nor does any of the reflections, the tone or the dynamics, or what they depend on") {
    std::vector<std::array<std::string, 3>> jumps{
        {"level_bands", "0,0,0,0,0,0,0,0,0,0", "12,-24,12,-24,12,-24,12,-24,12,-24"},
        {"level_bands", "-24,12,-24,12,-24,12,-24,12,-24,12", "12,-24,12,-24,12,-24,12,-24,12,-24"},
        {"width_bands", "1,1,1,1,1,1,1,1,1,1", "0,1,0,0,1,0,1,0,1,0"},
        {"early", "-59", "12"},
        {"level_low", "0", "12"},
        {"predelay", "0", "500"},
        {"width", "0", "1"},
        {"seed", "1", "2"},
        {"decay_low", "0.1", "4"},
        {"decay_high", "0.1", "4"},
        {"crossover_low", "50", "1000"},
        {"crossover_high", "1000", "16000"},
        {"mute", "0", "1"},
        {"freeze", "0", "1"},
    };
    for (const Parameter& parameter : parameters()) {
        if (!is_of_the_room(parameter) || parameter.kind == Kind::bands) continue;
        jumps.push_back({std::string(parameter.name), format_number(parameter.minimum),
                         format_number(parameter.maximum)});
    }

    Random random(4);
    const Settings room = sound(
        GENERATE("early=0",
                 "early=0 early_type=recorded level_low=-6 level_high=3 duck=12 duck_threshold=-28 "
                 "gate=100 width_bands=0,0,0.5,0.5,1,1,1,1,1,1"),
        {.recorded = random_recording(2, random)});
    for (const auto& [name, low, high] : jumps) {
        const std::string key = name + "=";
        CAPTURE(room.duck_db, name, low, high);
        CHECK(click_db(sound(key + low, room), [&, to = key + high](Rig& rig) { rig.set(to); }) <=
              -85);
        CHECK(click_db(sound(key + high, room), [&, to = key + low](Rig& rig) { rig.set(to); }) <=
              -85);
    }
}

TEST_CASE("neither does a clear, a filter that comes or goes, or a run of changes") {
    CHECK(click_db({}, [](Rig& rig) { rig.trigger(Trigger::clear); }) <= -85);
    CHECK(click_db(bare, "decay_low=3 decay_high=0.2 low_cut=300 high_cut=2000") <= -85);
    CHECK(click_db("decay_low=3 decay_high=0.2", bare) <= -85);
    CHECK(click_db({}, [](Rig& rig) {
              for (const char* change : {"lines=8", "lines=4 ffm=dense", "lines=2", "lines=32"}) {
                  rig.set(change);
              }
          }) <= -85);
}

TEST_CASE("nor does a sweep") {
    const std::string name = GENERATE("size", "spread", "decay", "predelay", "lines");
    Rig rig({}, sine(220, 0.05F));
    Audio output = rig.play(0.7);
    for (int step = 0; step < 100; ++step) {
        const double value = name == "lines" ? 2 << step % 5 : 30 + 25 * std::sin(step * 0.1);
        rig.set(name + "=" + std::to_string(value));
        output = joined(std::move(output), rig.play(0.01));
    }
    CAPTURE(name);
    const Audio treble = part(in_band(in_band(output, 4000, 23000), 3000, 23500), 24000, 57000);
    CHECK(20 * std::log10(peak(treble)) - level_db(output) <= -85);
}

TEST_CASE("the limiter turns a steady tone down and doesn't bend it") {
    Rig rig(sound("mix=0"), sine(220, 4));
    rig.play(0.3);
    const Audio output = rig.play(0.3);
    CHECK(peak(output) > 0.99);
    CHECK(level_db(part(in_band(output, 2000, 20000), 4800, 4800)) < -70);
}
