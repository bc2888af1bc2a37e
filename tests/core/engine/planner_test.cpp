#include <cmath>

#include "core/network/evaluate.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/random_designs.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

/// Whether a reverb that has been through many changes now answers like one built for the last.
void check_ends_on_last_value(Rig& rig) {
    rig.input = silence();
    for (int wait = 0; wait < 30 && rig.processor.planner().poll(); ++wait) rig.play(0.1);
    REQUIRE_FALSE(rig.processor.planner().poll());
    CHECK(rig.processor.planner().sounding() == rig.processor.planner().mark());

    // Not by `clear`, which would build the network anew.
    for (int wait = 0; wait < 30 && peak(rig.play(0.5)) > 1e-9; ++wait) continue;
    const Audio expected = Rig(rig.settings, impulse(0.1F), rig.processor.layout()).play(0.3);
    rig.trigger(Trigger::impulse);
    REQUIRE(peak(expected) > 1e-4);
    CHECK(largest_difference(rig.play(0.3), expected) < 1e-6);
}

Layout with_custom(Network network) {
    return layout_for({48000, 2, 2, std::make_shared<const Network>(std::move(network))});
}

}  // namespace

TEST_CASE("a sweep at 100 messages a second ends on its last value") {
    const std::string name = GENERATE("size", "spread");
    Rig rig(sound("decay=0.5"), noise());
    for (int step = 0; step <= 150; ++step) {
        rig.set(name + "=" + std::to_string(30 + 25 * std::sin(step * 0.1)));
        CHECK(peak(rig.play(0.01)) < 0.5);
    }
    check_ends_on_last_value(rig);
}

TEST_CASE("a thousand random switches end on the last") {
    Random random(11);
    Rig rig({}, noise(), {.sample_rate = 16000});
    for (int change = 0; change < 1000; ++change) {
        Settings next = random_settings(random);
        if (random.uniform() < 0.8) next.lines = rig.settings.lines;
        next.decay_seconds = std::min(next.decay_seconds, 0.4);
        next.decay_bands = flat_bands;
        rig.set(next);
        REQUIRE(peak(rig.play(random.uniform(0.001, 0.02))) <= 1);
    }
    rig.set("decay=0.4 modulation=0 predelay=0");
    check_ends_on_last_value(rig);
}

TEST_CASE("a change of structure waits for the last to drain, and other changes don't") {
    Rig rig(sound("spread=400"), noise());
    const Planner& planner = rig.processor.planner();
    rig.play(0.1);
    rig.set("ffm=dense");
    rig.play(0.005);
    CHECK(rig.processor.readout(0).ffm == MatrixType::dense);
    CHECK(planner.sounding() == planner.mark());

    rig.set("ffm=hadamard stages=6 mix=0");
    rig.play(0.05);
    CHECK(rig.processor.readout(0).ffm == MatrixType::dense);
    CHECK(planner.sounding() < planner.mark());
    const std::uint64_t now = rig.processor.frames();
    CHECK(largest_difference(rig.play_frames(100), record(noise(), 2, 100, now)) == 0);

    rig.play(0.45);
    CHECK(rig.processor.readout(0).ffm == MatrixType::hadamard);
    CHECK(rig.processor.readout(0).stages == 3);
    CHECK(planner.sounding() == planner.mark());
}

TEST_CASE("a stream of impulses holds up neither changes nor marks") {
    Rig rig({}, noise());
    rig.play(0.01);
    rig.set("ffm=scalar");
    rig.trigger(Trigger::impulse);
    const Mark mark = rig.processor.planner().mark();
    for (int step = 0; step < 200; ++step) {
        rig.trigger(Trigger::impulse);
        rig.play_frames(20);
    }
    CHECK(rig.processor.planner().sounding() >= mark);
    CHECK(rig.processor.readout(0).ffm == MatrixType::scalar);
}

TEST_CASE("a custom network takes changes of decay, with short delays or an FIR") {
    Network network = design_structure(sound("lines=4 stages=2 spread=20 size=10"), {});
    network.input_stage.reset();
    if (GENERATE(true, false)) network.delays = {3, 17, 401, 733};
    if (GENERATE(true, false)) {
        network.feedback = {expand(network.feedback, 4, filter_length(network.feedback))};
    }
    Rig rig({}, noise(), with_custom(network));
    for (const char* change : {"ffm=custom", "decay=0.2", "decay=3", "width=0.5", "decay=0.4"}) {
        rig.set(change);
        CHECK(peak(rig.play(0.03)) < 0.5);
    }
    rig.play(0.1);
    CHECK(rig.processor.readout(0).ffm == MatrixType::custom);
    check_ends_on_last_value(rig);
}

TEST_CASE("a custom network's ringing tail follows a longer decay") {
    Rig rig(sound("ffm=custom decay=1"), noise(), with_custom(design_structure({}, {})));
    const double ringing_db = level_db(rig.play(1));
    rig.input = silence();
    rig.set("decay=20");
    rig.play(2);
    CHECK(level_db(rig.play(0.2)) > ringing_db - 15);
}

TEST_CASE("a custom network with gain in its loop dies away all the same") {
    Network network = design_structure(sound("ffm=scalar lines=4 size=5"), {});
    network.feedback.emplace_back(GainStage{{3, 1, 1.5, 1}});
    Rig rig(sound("ffm=custom decay=1"), impulse(), with_custom(network));
    CHECK(peak(rig.play(1.5)) > 0.01);
    CHECK(peak(rig.play(0.5)) < 1e-4);
}

TEST_CASE("a custom network stays awake while sound is on its way to an output") {
    Network ring = design_structure(sound("ffm=scalar lines=4"), {});
    ring.delays.assign(4, 24000);
    Matrix onwards(4, 4);
    for (std::size_t line = 0; line < 4; ++line) onwards((line + 1) % 4, line) = 1;
    ring.feedback = {MatrixStage{onwards}};
    ring.input_gains = Matrix(4, 2);
    ring.output_gains = Matrix(2, 4);
    ring.input_gains(0, 0) = ring.output_gains(0, 3) = 1;
    CHECK(peak(Rig(sound("ffm=custom decay=10"), impulse(), with_custom(ring)).play(2.1)) > 0.01);
}

TEST_CASE("custom is refused where there is no such network") {
    Rig rig({}, silence());
    CHECK_THROWS_AS(rig.set("ffm=custom"), std::invalid_argument);
    CHECK_FALSE(rig.processor.planner().poll());
}
