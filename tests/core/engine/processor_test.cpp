#include <cmath>
#include <cstring>
#include <limits>

#include "core/dsp/simd.hpp"
#include "core/network/plain_loop.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/random_designs.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

TEST_CASE("the processor plays the designed network, on every instruction set") {
    const std::string type = GENERATE(from_range(generated_types));
    const Settings settings = sound(
        "size=4 spread=20 lines=8 stages=2 degree=9 predelay=0 low_cut=20 high_cut=20000 "
        "decay_bands=1,1,2,1,1,1,0.5,1,1,1 ffm=" +
        type);
    const Audio expected = play_plainly(design_network(settings, {}), record(noise(), 2, 5000));
    for (const std::string_view simd : available_instruction_sets()) {
        const SimdCap cap(simd);
        CAPTURE(type, simd);
        CHECK(largest_difference(Rig(settings, noise()).play_frames(5000), expected) < 1e-5);
    }
}

TEST_CASE("the cuts match plain biquads, on every instruction set and number of outputs") {
    const std::string words = GENERATE("low_cut=21 high_cut=19000", "low_cut=20 high_cut=1000",
                                       "low_cut=1000 high_cut=20000");
    const Settings settings = sound("size=2 spread=5 predelay=0 " + words);
    const ReverbFormat format{48000, 1, GENERATE(1U, 2U, 5U)};
    // The outputs pass a network that is only a filter, and one sample of delay.
    Network filters;
    filters.delays.assign(format.outputs, 1);
    filters.input_gains = filters.output_gains = Matrix::identity(format.outputs);
    filters.direct_gains = Matrix(format.outputs, format.outputs);
    filters.feedback = {GainStage{std::vector<double>(format.outputs)},
                        FilterStage{{format.outputs, cuts(settings, 48000)}}};
    filters.input_stage = 1;
    const Audio uncut = play_plainly(design_network(settings, format), record(noise(), 1, 3001));
    const Audio expected = part(play_plainly(filters, uncut), 1, 3000);
    REQUIRE(peak(expected) > 0.005);
    for (const std::string_view simd : available_instruction_sets()) {
        const SimdCap cap(simd);
        CAPTURE(words, simd);
        CHECK(largest_difference(Rig(settings, noise(), layout_for(format)).play_frames(3000),
                                 expected) < 1e-6);
    }
}

TEST_CASE("the output doesn't depend on the block length, even while the sound changes") {
    const auto render = [](std::size_t block) {
        Rig rig(sound("low_cut=50 size=5 spread=10 modulation=0.5 mix=0.7 gain=12"), noise(0.9F));
        Random random(3);
        Audio output;
        for (const char* change :
             {"ffm=allpass", "size=9 predelay=3", "lines=4",
              "early=0 early_size=4 duck=9 duck_threshold=-3 level_low=6",
              "gate=20 gate_threshold=-1 level_bands=0,0,0,3,0,-6,0,0,0,0", "freeze=on"}) {
            for (std::size_t left = 1500; left > 0;) {
                const std::size_t count =
                    std::min(left, block > 0 ? block : random.integer(1, 150));
                output = joined(std::move(output), rig.play_frames(count));
                left -= count;
            }
            rig.set(change);
            rig.trigger(Trigger::impulse);
        }
        return joined(output, rig.play_frames(3000));
    };
    const Audio expected = render(1000);
    for (const std::size_t block : {1, 7, 64, 0})
        CHECK(largest_difference(render(block), expected) == 0);
}

TEST_CASE("mix 0 passes every bit, in place too") {
    Audio audio = record(noise(1), 2, 500);
    audio[0][3] = -0.0F;
    audio[0][4] = std::numeric_limits<float>::denorm_min();
    audio[0][5] = 1;
    audio[1][99] = -1;
    const Audio input = audio;
    Rig rig(sound("mix=0"), silence());
    rig.processor.process(sources(audio).data(), targets(audio).data(), 500);
    for (const int channel : {0, 1}) {
        CHECK(std::ranges::equal(std::as_bytes(std::span(audio[channel])),
                                 std::as_bytes(std::span(input[channel]))));
    }
}

TEST_CASE("the output stays within full scale, and says when it is limited") {
    Rig rig(sound("gain=12 mix=0.6 size=3"), noise(1000));
    CHECK(peak(rig.play(0.3)) <= 1);
    CHECK(rig.processor.readout(0).limited);
    rig.input = noise(0.01F);
    rig.trigger(Trigger::clear);
    rig.play(1.2);
    CHECK_FALSE(rig.processor.readout(0).limited);
}

TEST_CASE("an overload turns down all of a reverb's outputs alike, and no other reverb's") {
    const Signal loud_on_first = [](std::uint64_t frame, std::size_t channel) {
        return sine(440, channel == 0 ? 2.0F : 0.5F)(frame, channel);
    };
    // The first two reverbs have a channel in common.
    Rig rig(sound("mix=0"), loud_on_first,
            {48000, 5, 5, {{{0, 1}, {0, 1}}, {{4, 2}, {1, 2}}, {{3}, {3}}}});
    rig.play(0.2);
    const Audio output = rig.play(0.1);
    CHECK(peak({output[0]}) == Approx(1).epsilon(0.01));
    CHECK(peak({output[1]}) == Approx(0.5).epsilon(0.01));
    CHECK(peak({output[2]}) == Approx(0.25).epsilon(0.01));
    CHECK(peak({output[3]}) == Approx(0.5).epsilon(0.01));
    CHECK(rig.processor.readout(1).limited);
    CHECK_FALSE(rig.processor.readout(2).limited);
}

TEST_CASE("NaN and infinity at the input count as silence") {
    const auto with_gaps = [](float filling) {
        return [=](std::uint64_t frame, std::size_t channel) {
            return frame % 97 == 5 ? filling : noise()(frame, channel);
        };
    };
    const Settings settings = sound("mix=0.5 size=5");
    const Audio expected = Rig(settings, with_gaps(0)).play(0.1);
    for (const float bad : {NAN, INFINITY, -INFINITY}) {
        CHECK(largest_difference(Rig(settings, with_gaps(bad)).play(0.1), expected) == 0);
    }
}

TEST_CASE("pre-delay shifts the response by whole samples, and gain and mix scale it") {
    const Audio plain = Rig(sound("predelay=0"), impulse()).play_frames(4000);
    const Audio late = Rig(sound("predelay=10.02"), impulse()).play_frames(4481);
    CHECK(largest_difference(part(late, 481, 4000), plain) < 1e-7);

    const Audio scaled = Rig(sound("predelay=0 gain=-6 mix=0.25"), impulse()).play_frames(4000);
    CHECK(scaled[0][0] == 0.75F);
    CHECK(level_db(part(scaled, 1, 3999)) - level_db(part(plain, 1, 3999)) ==
          Approx(-6 + 20 * std::log10(0.25)));
}

TEST_CASE("mute and bypass shut the input and let the tail ring") {
    const auto after = [](const std::string& change, Signal input) {
        Rig rig(sound("mix=0.5"), noise());
        rig.play(0.2);
        rig.input = silence();
        rig.set(change);
        rig.play(0.05);
        rig.input = std::move(input);
        return rig.play(0.2);
    };
    const Audio tail = after("", silence());
    REQUIRE(level_db(tail) > -50);
    CHECK(largest_difference(after("mute=on", noise()), tail) == 0);
    CHECK(largest_difference(after("mute=on bypass=on", noise()), tail) == 0);

    Audio bypassed = after("bypass=on", noise());
    const Audio dry = record(noise(), 2, 9600, 12000);
    for (const int channel : {0, 1}) {
        for (std::size_t n = 0; n < 9600; ++n) bypassed[channel][n] -= dry[channel][n];
    }
    CHECK(largest_difference(bypassed, tail) < 1e-7);
}

TEST_CASE("the impulse is −20 dBFS at its own sample, through the settings asked before it") {
    const Settings wanted = sound("ffm=dense size=7 predelay=1 gain=-3 high_cut=5000");
    Rig rig(sound("mute=on"), silence());
    rig.play_frames(1001);
    rig.set(sound("mute=on", wanted));
    rig.trigger(Trigger::impulse);
    const Audio expected = Rig(wanted, impulse(0.1F)).play(0.2);
    REQUIRE(peak(expected) > 1e-4);
    CHECK(largest_difference(rig.play(0.2), expected) < 1e-7);
}

TEST_CASE("clear silences the tail, and an impulse asked just before it") {
    Rig rig(sound("decay=100 predelay=200 low_cut=20"), noise());
    rig.play(0.5);
    rig.input = silence();
    rig.set("lines=8");
    rig.play(0.1);
    rig.trigger(Trigger::impulse);
    rig.play_frames(1);
    rig.trigger(Trigger::clear);
    rig.play(0.03);
    CHECK(peak(rig.play(0.5)) < 1e-9);
}

TEST_CASE("no change brings a sound out of silence") {
    Random random(9);
    Rig rig({}, silence(), {.sample_rate = 16000});
    const auto change = [&] {
        Settings next =
            sound("decay=0.1 decay_low=1 decay_high=1 predelay=0", random_settings(random));
        next.decay_bands = flat_bands;
        if (random.sign() > 0) next.low_cut_hz = low_cut_off_hz;
        rig.set(next);
    };
    for (int trial = 0; trial < 20; ++trial) {
        rig.input = noise();
        rig.play(0.1);
        change();
        rig.play(0.1);
        rig.input = silence();
        rig.play(4);
        change();
        CHECK(peak(rig.play(0.2)) < 1e-8);
    }
}

TEST_CASE("meters show the peaks and fall back") {
    Rig rig(sound("mix=0"), sine(1000, 0.5F));
    rig.play(0.2);
    CHECK(rig.processor.readout(0).level_in == Approx(0.5).epsilon(0.01));
    CHECK(rig.processor.readout(0).level_out == Approx(0.5).epsilon(0.01));
    rig.input = silence();
    rig.play(1);
    CHECK(rig.processor.readout(0).level_in == Approx(0.005).epsilon(0.05));
}

TEST_CASE("on shared outputs, each reverb's meter shows that reverb alone") {
    const auto readouts = [](float first_level) {
        const Signal input = [first_level](std::uint64_t frame, std::size_t channel) {
            return sine(1000, std::array{first_level, 0.25F, 0.0F}.at(channel))(frame, 0);
        };
        Rig rig(sound("mix=0"), input, {48000, 3, 2, {{{0}, {0, 1}}, {{1}, {0, 1}}, {{2}, {1}}}});
        rig.play(0.5);
        const Processor& processor = rig.processor;
        return std::array{processor.readout(0), processor.readout(1), processor.readout(2)};
    };
    const std::array quiet = readouts(0.5F);
    CHECK(quiet[0].level_out == Approx(0.5).epsilon(0.01));
    CHECK(quiet[1].level_out == Approx(0.25).epsilon(0.01));
    CHECK(quiet[2].level_out == 0);

    const std::array halved = readouts(1.75F);
    CHECK(halved[0].level_out == Approx(0.875).epsilon(0.01));
    CHECK(halved[1].level_out == Approx(0.125).epsilon(0.01));
    CHECK(halved[0].limited);
    CHECK_FALSE(halved[2].limited);
}

TEST_CASE("reverbs have their own channels, and outputs that coincide are summed") {
    const Settings settings = sound("size=5");
    Layout both{48000, 3, 4, {{{0}, {0, 1}}, {{2, 1}, {1, 2}}}};
    const Audio together = Rig(settings, noise(), both).play(0.1);
    const auto alone = [&](std::size_t reverb) {
        return Rig(settings, noise(), {48000, 3, 4, {both.reverbs[reverb]}}).play(0.1);
    };
    Audio sum = alone(0);
    const Audio second = alone(1);
    CHECK(peak({sum[2], sum[3], second[0], second[3]}) == 0);
    for (std::size_t channel = 0; channel < 4; ++channel) {
        for (std::size_t n = 0; n < 4800; ++n) sum[channel][n] += second[channel][n];
    }
    CHECK(peak(together) > 0.01);
    CHECK(largest_difference(together, sum) < 1e-7);
}

TEST_CASE("fading out ends in lasting silence within 50 ms") {
    Rig rig(sound("mix=0.5"), noise());
    rig.play(0.1);
    rig.processor.fade_out();
    CHECK_FALSE(rig.processor.has_faded_out());
    CHECK(peak(rig.play(0.05)) > 0.01);
    CHECK(rig.processor.has_faded_out());
    CHECK(peak(rig.play(0.1)) == 0);
}

TEST_CASE("an impossible layout is refused") {
    const auto build = [](const Layout& layout) { Rig({}, silence(), layout); };
    CHECK_THROWS_AS(build({.sample_rate = 4000}), std::invalid_argument);
    CHECK_THROWS_AS(build({.input_channels = 1}), std::invalid_argument);
    CHECK_THROWS_AS(build({.reverbs = {{{0}, {}}}}), std::invalid_argument);
    CHECK_THROWS_AS(Rig(sound("ffm=custom"), silence()), std::invalid_argument);
}
