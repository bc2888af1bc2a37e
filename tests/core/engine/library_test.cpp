#include "ffdn/reverb.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn::test;

TEST_CASE("the installed class plays what was set, offline and live") {
    ffdn::Reverb reverb(48000);
    reverb.set("ffm", "dense");
    reverb.set("predelay", 2.5);
    CHECK(reverb.get("predelay") == "2.5");
    ffdn::Audio audio = record(impulse(), 2, 5000);
    if (GENERATE(true, false)) {
        reverb.render(sources(audio).data(), targets(audio).data(), 5000);
    } else {
        reverb.update();
        reverb.process(sources(audio).data(), targets(audio).data(), 5000);
    }
    CHECK(largest_difference(
              audio, Rig(sound("ffm=dense predelay=2.5"), impulse()).play_frames(5000)) == 0);
}

TEST_CASE("the installed class refuses with a standard exception, and changes nothing") {
    ffdn::Reverb reverb;
    CHECK_THROWS_AS(reverb.set("decay", 900), std::invalid_argument);
    CHECK_THROWS_AS(reverb.set("ffm", "custom"), std::invalid_argument);
    CHECK_THROWS_AS(reverb.get("decy"), std::invalid_argument);
    CHECK_THROWS_AS(ffdn::Reverb(48000, 0, 2), std::invalid_argument);
    CHECK(reverb.get("ffm") == "velvet");
}

TEST_CASE("the defaults stay as released, since a stored preset may leave any of them out") {
    CHECK(sound("ffm=velvet unitary=hadamard lines=16 stages=3 degree=64 spread=100 seed=1 size=40 "
                "decay=2.4 decay_low=1.2 decay_high=0.5 crossover_low=250 crossover_high=4000 "
                "decay_bands=1,1,1,1,1,1,1,1,1,1 modulation=0 modulation_rate=0.5 predelay=15 "
                "low_cut=20 high_cut=20000 width=1 mix=1 gain=0 freeze=0 bypass=0 mute=0") ==
          ffdn::Settings{});
}
