#include "core/matrices/random.hpp"
#include "tests/core/room/measures.hpp"
#include "tests/support/catch.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

Audio tone_response(const Settings& settings, double rate = 48000) {
    return impulse_response(settings, {rate}, std::lround(1.5 * rate));
}

}  // namespace

TEST_CASE("each octave has the level that was asked, whatever its neighbours have") {
    const double rate = GENERATE(44100.0, 48000.0, 96000.0);
    const Settings plain = sound("early=-6 decay=1.5");
    const Audio flat = tone_response(plain, rate);
    for (const char* bands : {"0,3,-3,3,-3,3,-3,3,-3,0", "4,-2,-8,-3,2,6,0,-6,-12,-9",
                              "-24,-24,-18,-12,-6,0,6,12,12,12"}) {
        const Settings settings = sound(std::string("level_bands=") + bands, plain);
        const Audio shaped = tone_response(settings, rate);
        for (std::size_t band = 0; band < band_count; ++band) {
            CAPTURE(rate, bands, band);
            CHECK(level_db(in_octave(shaped, band, rate)) - level_db(in_octave(flat, band, rate)) ==
                  Approx(settings.level_bands_db[band]).margin(1));
        }
    }
}

TEST_CASE("the shelves stand at the crossovers, and follow them") {
    const Settings plain =
        sound("crossover_low=500 crossover_high=2000 decay_low=1 decay_high=1 decay=0.3");
    const auto gain_db = [&](double hz) {
        Rig flat(plain, sine(hz));
        Rig shelved(
            sound("level_low=-12 level_high=6 crossover_low=100 crossover_high=9000", plain),
            sine(hz));
        shelved.play(0.1);
        shelved.set("crossover_low=500 crossover_high=2000");
        shelved.play(1);
        flat.play(1.1);
        return level_db(shelved.play(0.2)) - level_db(flat.play(0.2));
    };
    CHECK(gain_db(60) == Approx(-12).margin(0.2));
    CHECK(gain_db(500) == Approx(-6).margin(0.2));
    CHECK(gain_db(2000) == Approx(3).margin(0.2));
    CHECK(gain_db(12000) == Approx(6).margin(0.2));
}

TEST_CASE("each octave is as coherent as its width would make the whole, and keeps its level") {
    const Settings plain = sound(GENERATE("decay=3", "decay=3 width=0.7"));
    const Settings settings = sound("width_bands=0,0,0.3,0.6,1,0.6,0.8,0.4,0.7,1", plain);
    const Audio shaped = tone_response(settings);
    for (std::size_t band = 1; band < band_count; ++band) {
        Settings whole = plain;
        whole.width *= settings.width_bands[band];
        const Audio expected = in_octave(tone_response(whole), band);
        const Audio heard = in_octave(shaped, band);
        CAPTURE(plain.width, band);
        CHECK(correlation(heard[0], heard[1]) ==
              Approx(correlation(expected[0], expected[1])).margin(0.1));
        CHECK(level_db(heard) == Approx(level_db(expected)).margin(1));
    }
}
