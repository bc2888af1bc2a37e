#include <cmath>

#include "tests/support/catch.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

/// A note with this peak level, for the first half second.
Signal note(double peak_db, double hz, double rate) {
    return [=, tone = sine(hz, static_cast<float>(std::pow(10, peak_db / 20)), rate)](
               std::uint64_t frame, std::size_t channel) {
        return static_cast<double>(frame) < rate / 2 ? tone(frame, channel) : 0.0F;
    };
}

/// The same sound with some dynamics and without.
struct Comparison {
    Comparison(const std::string& words, const Signal& input, double sample_rate)
        : rate(sample_rate),
          with(Rig(sound("early=-3 " + words), input, {rate}).play(1.5)),
          without(Rig(sound("early=-3"), input, {rate}).play(1.5)) {}

    [[nodiscard]] Audio between(const Audio& audio, double from, double to) const {
        return part(audio, std::lround(from * rate), std::lround((to - from) * rate));
    }
    [[nodiscard]] double gain_db(double from, double to) const {
        return level_db(between(with, from, to)) - level_db(between(without, from, to));
    }
    [[nodiscard]] bool is_untouched(double from, double to) const {
        return between(with, from, to) == between(without, from, to);
    }

    double rate;
    Audio with;
    Audio without;
};

}  // namespace

TEST_CASE("ducking has its depth, from the threshold to 10 dB above, and leaves no trace") {
    const double rate = GENERATE(8000.0, 48000.0, 96000.0);
    const double hz = GENERATE(40.0, 1000.0);
    for (const auto& [peak_db, depth_db] :
         {std::pair(-31, 0), std::pair(-25, 12), std::pair(-20, 24), std::pair(-8, 24)}) {
        const Comparison ducked("duck=24 duck_threshold=-30 duck_release=300",
                                note(peak_db, hz, rate), rate);
        CAPTURE(rate, hz, peak_db);
        CHECK(ducked.gain_db(0.2, 0.5) == Approx(-depth_db).margin(0.3));
        CHECK(ducked.is_untouched(depth_db == 0 ? 0 : 0.85, 1.5));
        if (depth_db == 24) CHECK(ducked.gain_db(0.66, 0.69) == Approx(-12).margin(1.5));
    }
}

TEST_CASE("ducking takes about 10 ms") {
    const Signal swell = [](std::uint64_t frame, std::size_t channel) {
        return noise(frame < 24000 ? 0.01F : 0.3F)(frame, channel);
    };
    const Comparison ducked("duck=30", swell, 48000);
    CHECK(ducked.is_untouched(0, 0.5));
    CHECK(ducked.gain_db(0.505, 0.506) > -25);
    CHECK(ducked.gain_db(0.512, 0.514) == Approx(-30).margin(0.3));
}

TEST_CASE("the gate shuts that long after the input falls below its threshold") {
    const double rate = GENERATE(8000.0, 48000.0, 96000.0);
    const Comparison gated("gate=200 gate_threshold=-40", note(-20, 40, rate), rate);
    CHECK(gated.is_untouched(0.1, 0.695));
    CHECK(peak(gated.between(gated.with, 0.715, 1.5)) == 0);
    CHECK(peak(Comparison("gate=200 gate_threshold=-40", note(-41, 1000, rate), rate).with) == 0);
}

TEST_CASE("keep_dry passes every bit of the dry sound, and mix only adds reverb") {
    const Audio dry = record(noise(), 2, 9600);
    CHECK(Rig(sound("keep_dry=on mix=0.8 late=off"), noise()).play(0.2) == dry);

    Audio expected = Rig(sound("mix=1"), noise()).play(0.2);
    for (std::size_t side = 0; side < 2; ++side) {
        for (std::size_t n = 0; n < 9600; ++n)
            expected[side][n] = dry[side][n] + 0.3F * expected[side][n];
    }
    CHECK(largest_difference(Rig(sound("keep_dry=on mix=0.3"), noise()).play(0.2), expected) <
          1e-7);
    CHECK(peak(Rig(sound("keep_dry=on mute=on"), noise()).play(0.2)) == 0);
}
