#include "core/analysis/fit/fit.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/analysis/fit/target.hpp"
#include "core/analysis/fit/verdict.hpp"
#include "core/analysis/response/bands.hpp"
#include "core/parameters/values.hpp"
#include "tests/core/analysis/signals.hpp"
#include "tests/support/catch.hpp"

using namespace ffdn;
using namespace ffdn::test;

TEST_CASE("a fit reports its progress in order, and gives values that the parameters take") {
    // As short a decay as `decay` has, at a level that a float's square could not hold.
    Channels room = decaying_noise(0.1, 0.2, 8000, 1);
    for (float& sample : room[0]) sample *= 1e30F;
    std::vector<double> reports;
    const RoomFit fit = fit_room({room, 8000}, [&](double done) { reports.push_back(done); });
    CHECK(std::ranges::is_sorted(reports));
    CHECK(reports.size() > 10);
    CHECK(reports.back() == 1);

    CHECK(fit.settings.decay_seconds < 0.13);
    CHECK_FALSE(fit.octaves.back().room.t30.measured());
    Settings copy{.recorded = fit.settings.recorded};
    for (const Parameter& parameter : parameters()) {
        if (parameter.scope != Scope::preset) continue;
        set_value(parameter, copy, get_value(parameter, fit.settings));
    }
    CHECK(copy == fit.settings);
}

TEST_CASE("a fit stops when it is asked to") {
    const Channels room = decaying_noise(0.3, 0.4, 48000);
    for (const double when : {0.0, 0.1, 0.2}) {
        std::stop_source source;
        double last = 0;
        const Progress progress = [&](double done) {
            last = done;
            if (done >= when) source.request_stop();
        };
        CHECK_THROWS_AS(fit_room({room, 48000}, progress, source.get_token()), FitStopped);
        CHECK(last < when + 0.1);
    }
}

TEST_CASE("a fit refuses no channels, and a rate or a length out of range") {
    const Channels none;
    const Channels room = decaying_noise(1, 1, 8000, 1);
    const Channels endless = decaying_noise(100, longest_room_seconds + 1, 4000, 1);
    CHECK_THROWS_AS(fit_room({none, 48000}), NotARoom);
    CHECK_THROWS_AS(fit_room({room, 0}), NotARoom);
    CHECK_THROWS_AS(fit_room({endless, 4000}), NotARoom);
}

namespace {

/// Four seconds of noise. Its low middle and the rest each follow a level in dB over the seconds.
Target target_of_shaped_noise(const std::function<double(double)>& low_db,
                              const std::function<double(double)>& rest_db) {
    Channels room = decaying_noise(1e9, 4, room_rate, 1, 1);
    const std::vector<double> low =
        band_passed(decaying_noise(1e9, 4, room_rate, 1, 2)[0], 180, 350, room_rate);
    for (std::size_t n = 0; n < low.size(); ++n) {
        const double seconds = static_cast<double>(n) / room_rate;
        room[0][n] = static_cast<float>(room[0][n] * std::pow(10, rest_db(seconds) / 20) +
                                        low[n] * std::pow(10, low_db(seconds) / 20));
    }
    add_noise(room, -100);
    return target_of(room_of({room, room_rate}, {}, {}), {});
}

}  // namespace

TEST_CASE("an octave that lingers is no noise floor, and a faded noise floor is no decay") {
    constexpr std::size_t band_of_250_hz = 3;
    const auto decay_db = [](double seconds) { return -60 * seconds / 0.4; };
    const auto fade_db = [](double seconds) { return -30 * std::max(seconds - 1.5, 0.0); };
    const auto lingering_db = [&](double seconds) { return -30 + fade_db(seconds); };
    const Target dome = target_of_shaped_noise(lingering_db, decay_db);
    CHECK(dome.octaves[band_of_250_hz].depth == 0);
    CHECK(dome.octaves[band_of_250_hz].decay_seconds > 2);

    // The same octave, but the hiss in the others falls with it.
    const Target faded = target_of_shaped_noise(lingering_db, [&](double seconds) {
        return std::max(decay_db(seconds), -55 + fade_db(seconds));
    });
    CHECK(faded.octaves[band_of_250_hz].decay_seconds < 0.7);
    CHECK(faded.octaves[band_of_250_hz].depth != 0);
}

TEST_CASE("the verdict names each figure that is further off than can just be noticed") {
    const RoomFigures figures{{2}, {2}, {3}, {0}, {0.5}};
    std::vector<OctaveMatch> octaves(7, {1000, figures, figures});
    FitErrors errors{{4.9}, {4.9}, {0.9}, {0.9}, {0.07}, {0.1}};
    CHECK(verdict_on(octaves, errors).text == "A match: no figure is audibly off.");

    errors.t30_percent = {2912.3};
    octaves[0].centre_hz = 125;
    octaves[0].result.level_db = {-6};
    octaves[1].result.edt = Figure::missing("the level falls in a step");
    octaves[2].room.t30 = Figure::missing("the noise floor is too high");
    const FitVerdict verdict = verdict_on(octaves, errors);
    CHECK(verdict.off == std::vector<std::string>{"t30_percent", "edt_percent", "level_db"});
    CHECK(verdict.text ==
          "Not a match. Audibly off: T30 by 2912% on average; EDT at 1000 Hz, which the room has "
          "and the fit lacks; level by 6 dB at 125 Hz. Only 6 of the 7 octaves show a decay to "
          "compare.");
}
