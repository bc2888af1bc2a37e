#include "core/analysis/fit/fit.hpp"

#include <algorithm>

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
