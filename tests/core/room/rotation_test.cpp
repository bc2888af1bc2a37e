#include <cmath>
#include <complex>
#include <numbers>

#include "core/dsp/simd.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

constexpr double turning_rate = 16000;

Layout with_outputs(std::size_t outputs) { return layout_for({turning_rate, 2, outputs}); }

/// The most that any frame's length, taken across the channels, differs between the two.
double largest_power_error(const Audio& a, const Audio& b) {
    double largest = 0;
    for (std::size_t n = 0; n < a[0].size(); ++n) {
        double first = 0;
        double second = 0;
        for (std::size_t k = 0; k < a.size(); ++k) {
            first += a[k][n] * a[k][n];
            second += b[k][n] * b[k][n];
        }
        largest = std::max(largest, std::abs(std::sqrt(first) - std::sqrt(second)));
    }
    return largest / peak(b);
}

/// The mean rate in Hz at which two outputs of `turned` go round those of `still`.
double turning_hz(const Audio& turned, const Audio& still, std::size_t first) {
    const auto offset = [&](std::size_t n) {
        return std::complex<double>(turned[first][n], turned[first + 1][n]) /
               std::complex<double>(still[first][n], still[first + 1][n]);
    };
    const std::size_t frames = still[0].size();
    double angle = 0;
    for (std::size_t n = 1; n < frames; ++n) angle += std::arg(offset(n) / offset(n - 1));
    return angle / (2 * std::numbers::pi) * turning_rate / static_cast<double>(frames);
}

/// Two rigs that are alike but for their rotation.
struct Twins {
    Twins(const std::string& words, const Layout& layout)
        : turned(sound(words), noise(), layout),
          still(sound(words + " output_rotation=0"), noise(), layout) {
        play(0.3);
    }
    std::array<Audio, 2> play(double seconds) {
        return {turned.play(seconds), still.play(seconds)};
    }

    Rig turned;
    Rig still;
};

}  // namespace

TEST_CASE("a stereo pair turns at the rate that is set, with every instruction set") {
    for (const std::string_view simd : available_instruction_sets()) {
        const SimdCap cap(simd);
        const auto [turned, still] = Twins("output_rotation=5", with_outputs(2)).play(0.5);
        CAPTURE(simd);
        CHECK(std::abs(turning_hz(turned, still, 0) - 5) < 0.01);
        CHECK(largest_power_error(turned, still) < 1e-4);
    }
}

TEST_CASE("each pair turns at a rate of its own, near the one that is set") {
    const auto [turned, still] = Twins("output_rotation=2", with_outputs(8)).play(0.5);
    double slower = 1.2;
    for (std::size_t first = 0; first < 8; first += 2) {
        const double hz = turning_hz(turned, still, first);
        CHECK(hz > slower + 0.1);
        CHECK(hz < 2.8);
        slower = hz;
    }
}

TEST_CASE("rotation keeps the power, and leaves no output as it was") {
    const std::size_t outputs = GENERATE(2, 3, 5, 16);
    const std::string room = GENERATE("", "width=0.2 early=0");
    const auto [turned, still] = Twins("output_rotation=5 " + room, with_outputs(outputs)).play(1);
    CAPTURE(outputs, room);
    CHECK(largest_power_error(turned, still) < 1e-4);
    for (std::size_t k = 0; k < outputs; ++k) {
        double shared = 0;
        double energy = 0;
        for (std::size_t n = 0; n < still[k].size(); ++n) {
            shared += turned[k][n] * still[k][n];
            energy += still[k][n] * still[k][n];
        }
        CAPTURE(k);
        CHECK(std::abs(shared) < 0.3 * energy);
    }
}

TEST_CASE("rotation does nothing to one output, to ambisonics, or to the dry sound") {
    const Layout ambisonic = layout_for({turning_rate, 2, 4, {}, OutputLayout::ambisonic});
    for (const auto& [words, layout] : {std::pair{"", with_outputs(1)}, std::pair{"", ambisonic},
                                        std::pair{"mix=0", with_outputs(2)}}) {
        const auto [turned, still] =
            Twins(std::string("output_rotation=2 ") + words, layout).play(0.2);
        CHECK(peak(still) > 0.01);
        CHECK(turned == still);
    }
}

TEST_CASE("the outputs are back in their own places a second after rotation goes off") {
    Twins twins("output_rotation=5", with_outputs(7));
    twins.play(GENERATE(0.0, 0.07, 0.2));
    twins.turned.set("output_rotation=0");
    const auto [returning, reference] = twins.play(1);
    CHECK(largest_power_error(returning, reference) < 1e-4);
    const auto [turned, still] = twins.play(0.1);
    CHECK(turned == still);
}

TEST_CASE("a fade to a sound that turns gathers speed, and has no dip") {
    Twins twins("output_rotation=0 decay=0.3", with_outputs(2));
    const Arrival fade{.is_preset = true, .fade_seconds = 2};
    twins.turned.set(sound("decay=0.31 output_rotation=4"), fade);
    twins.still.set(sound("decay=0.31"), fade);
    for (const double hz : {0.7, 3.2, 4.0}) {
        const auto [turned, still] = twins.play(1);
        CHECK(std::abs(turning_hz(turned, still, 0) - hz) < 0.2);
        CHECK(largest_power_error(turned, still) < 1e-4);
    }
}

TEST_CASE("rotation doesn't depend on how the audio is cut up") {
    const auto played = [](std::size_t piece) {
        Rig rig(sound("output_rotation=3"), noise(), with_outputs(3));
        Audio output(3);
        for (const char* change : {"output_rotation=1", "output_rotation=0", "output_rotation=5"}) {
            for (std::size_t n = 0; n < 2100; n += piece) {
                output = joined(std::move(output), rig.play_frames(piece));
            }
            rig.set(change);
        }
        return output;
    };
    CHECK(played(21) == played(2100));
}
