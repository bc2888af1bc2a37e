// The load is made up here, so that nothing depends on the machine's speed.
#include "server/audio/load_shedder.hpp"

#include <array>
#include <memory>
#include <thread>
#include <vector>

#include "tests/support/catch.hpp"

namespace ffdn::test {
namespace {

/// One reverb, which the machine can never keep up with.
struct Overloaded {
    std::vector<Settings> settings{1};
    LiveEngine engine{std::make_shared<Processor>(Layout{}, settings), settings, [](const auto&) {},
                      [](const FailedChange&) {}};
    LoadMeter meter;
    LoadShedder shedder{engine, meter, [](std::size_t) { return "heavy"; }};

    [[nodiscard]] bool is_paused() const { return shedder.paused_load() > 0; }

    /// A quarter of a second. Returns whether the reverb plays after it.
    bool update() {
        constexpr double ticks_per_frame = 1e-6;
        meter.count({.frames = 1'000'000, .busy_ticks = is_paused() ? 0 : 2});
        meter.update(ticks_per_frame);
        shedder.update(ticks_per_frame);

        bool is_heard = false;
        engine.when_sounding([&] { is_heard = true; });
        std::array<std::array<float, 1024>, 4> rows{};
        const std::array<const float*, 2> inputs{rows[0].data(), rows[1].data()};
        const std::array outputs{rows[2].data(), rows[3].data()};
        do {
            engine.processor()->process(inputs.data(), outputs.data(), rows[0].size());
            std::this_thread::yield();
            engine.note_driven();
        } while (!is_heard);
        return !is_paused();
    }

    bool fade_on() {
        settings[0].decay_seconds += 0.1;
        engine.request(0, settings[0]);
        return update();
    }
};

}  // namespace

TEST_CASE("A paused reverb is not tried at each value of a fade") {
    Overloaded rig;
    for (int updates = 0; rig.update(); ++updates) REQUIRE(updates < 10);
    for (int updates = 0; updates < 10; ++updates) CHECK(!rig.fade_on());

    SECTION("but when the fade ends") { CHECK(rig.update()); }
    SECTION("or at once for fewer lines") {
        rig.settings[0].lines = 2;
        CHECK(rig.fade_on());
    }
}

}  // namespace ffdn::test
