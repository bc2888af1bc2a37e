// Holds the engine to what each row of the parameter table says. A row whose `change` is too small,
// or that no code reads, fails here.
#include "core/parameters/values.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

constexpr double table_rate = 16000;

/// At the other end of its range.
Settings with_row_moved(const Parameter& parameter, Settings settings) {
    Value value = get_value(parameter, settings, table_rate);
    if (auto* bands = std::get_if<Bands>(&value)) {
        bands->fill(parameter.minimum);
    } else if (parameter.kind == Kind::choice) {
        value = std::get<double>(value) == 0 ? 1.0 : 0.0;
    } else {
        const bool is_high = to_norm(parameter, std::get<double>(value)) > 0.5;
        value = is_high ? parameter.minimum : parameter.maximum;
    }
    set_value(parameter, settings, nearest_value(parameter, settings, value, table_rate),
              table_rate);
    return settings;
}

}  // namespace

TEST_CASE("a move of any row is heard while the reverb rings, under the types that it applies to") {
    const std::string type = GENERATE(from_range(generated_types));
    // Modulation is on and the decay uneven, so that their rate and crossovers matter.
    const Settings start = sound(
        "lines=4 stages=2 degree=8 size=10 spread=20 modulation=0.3 crossover_high=2000 "
        "high_cut=6000 ffm=" +
        type);
    const auto heard_after_move_to = [&](const Settings& next) {
        Rig rig(start, noise(), {.sample_rate = table_rate});
        rig.play(0.2);
        rig.set(next);
        return rig.play(0.3);
    };
    const Audio unmoved = heard_after_move_to(start);
    for (const Parameter& parameter : parameters()) {
        // A view moves another parameter, which may apply where the view doesn't.
        if (!parameter.is_stored() && !parameter.applies_to(start.ffm)) continue;
        const Audio moved = heard_after_move_to(with_row_moved(parameter, start));
        const bool is_heard = largest_difference(moved, unmoved) > 0.01 * peak(unmoved);
        CAPTURE(type, parameter.name);
        CHECK(is_heard == parameter.applies_to(start.ffm));
    }
}
