#include <cmath>

#include "core/analysis/numerics/statistics.hpp"
#include "core/analysis/response/bands.hpp"
#include "core/analysis/response/sound_figures.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

const Settings measured_hall = sound("decay=2" + bare);

double correlation(const Audio& audio, std::size_t first, std::size_t second) {
    const Audio pair{audio[first], audio[second]};
    return late_correlation({pair, 48000}).value;
}

double deepest_mono_loss_db(const Audio& audio) {
    std::vector<float> mono = audio[0];
    for (std::size_t n = 0; n < mono.size(); ++n) mono[n] += audio[1][n];
    double sum = 0;
    double least = INFINITY;
    for (const double hz : octave_centres_hz) {
        const double level = octave_level_db({mono, 48000}, hz).value;
        sum += level;
        least = std::min(least, level);
    }
    return sum / octave_centres_hz.size() - least;
}

}  // namespace

TEST_CASE("the hall is dense and clean, for its own seed and for the median of twenty") {
    struct Row {
        const char* name;
        double bound;
        std::vector<double> values{};
    };
    std::vector<Row> rows{{"mixing time", 0.010}, {"colouration", 6.15}, {"flutter", 0.06},
                          {"envelope", 1.2},      {"correlation", 0.04}, {"first arrival", 0.010},
                          {"mono loss", 4},       {"imbalance", 0.5}};
    for (Settings settings = measured_hall; rows[0].values.size() < 20;) {
        settings.seed = static_cast<int>(rows[0].values.size()) + 1;
        const Audio audio = impulse_response(settings, {}, 144000);
        const SoundFigures figures = sound_figures({audio, 48000});
        const std::array values{
            figures.mixing_seconds.value,  figures.texture.colouration_db.value,
            figures.texture.flutter.value, figures.envelope_db.value,
            figures.correlation.value,     figures.first_arrival_seconds,
            deepest_mono_loss_db(audio),   std::abs(level_db({audio[0]}) - level_db({audio[1]}))};
        for (std::size_t k = 0; k < rows.size(); ++k) rows[k].values.push_back(values[k]);
    }
    for (const Row& row : rows) {
        CAPTURE(row.name);
        CHECK(row.values.at(measured_hall.seed - 1) <= row.bound);
        CHECK(quantile(row.values, 0.5) <= row.bound);
    }
}

TEST_CASE("a source on one side gives a tail on both") {
    const std::size_t side = GENERATE(0, 1);
    const Audio audio = Rig(measured_hall, [=](std::uint64_t frame, std::size_t channel) {
                            return frame == 0 && channel == side ? 1.0F : 0;
                        }).play(1);
    CHECK(level_db({audio[0]}) == Approx(level_db({audio[1]})).margin(0.5));
}

TEST_CASE("width goes from mono to decorrelated, at one level") {
    const auto response = [](const char* width) {
        return impulse_response(sound(width, measured_hall), {}, 48000);
    };
    const Audio mono = response("width=0");
    CHECK(mono[0] == mono[1]);
    CHECK(correlation(response("width=0.5"), 0, 1) == Approx(std::sqrt(0.5)).margin(0.05));
    CHECK(level_db(mono) == Approx(level_db(response("width=1"))).margin(0.5));
}

TEST_CASE("sixteen outputs are decorrelated and level, even from fewer lines") {
    const auto [lines, most] = GENERATE(std::pair("lines=16", 0.1), std::pair("lines=4", 0.25));
    const Audio audio =
        part(impulse_response(sound(lines, measured_hall), {48000, 3, 16}, 60000), 12000, 48000);
    for (std::size_t output = 1; output < 16; ++output) {
        CAPTURE(lines, output);
        CHECK(correlation(audio, 0, output) < most);
        CHECK(correlation(audio, output - 1, output) < most);
        // Each is within the wet level's own tolerance.
        CHECK(level_db({audio[output]}) == Approx(level_db(audio)).margin(2));
    }
}
