// Holds the engine to what each row of the parameter table says. A row whose `change` is too small,
// or that no code reads, fails here.
#include "core/parameters/values.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/random_designs.hpp"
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
    const Settings tail = sound(
        "lines=4 stages=2 degree=8 size=10 spread=20 modulation=0.3 crossover_high=2000 "
        "high_cut=6000 ffm=" +
        type);
    // And with this the rows of the reflections and of the dynamics do, once the input stops.
    Random random(1);
    Settings room = sound("early=0 duck=12 duck_threshold=-28 gate=100 gate_threshold=-40", tail);
    room.recorded = random_recording(2, random);
    const Signal input = [](std::uint64_t frame, std::size_t channel) {
        return static_cast<double>(frame) < 0.3 * table_rate ? noise()(frame, channel) : 0.0F;
    };

    const auto heard_after_move = [&](const Settings& start, const Settings& next) {
        Rig rig(start, input, {.sample_rate = table_rate});
        rig.play(0.2);
        rig.set(next);
        return rig.play(0.3);
    };
    const std::array unmoved_sounds{heard_after_move(tail, tail), heard_after_move(room, room)};
    for (const Parameter& parameter : parameters()) {
        // These act only when a preset loads, and only on a howl.
        if (parameter.name == "spillover" || parameter.name == "howl_guard") continue;
        const bool is_of_room = parameter.group == "Reflections" || parameter.group == "Dynamics";
        const Settings& start = is_of_room ? room : tail;
        const Audio& unmoved = unmoved_sounds[is_of_room ? 1 : 0];
        // A view moves another parameter, which may apply where the view doesn't.
        if (!parameter.is_stored() && !parameter.applies_to(start.ffm)) continue;
        const Audio moved = heard_after_move(start, with_row_moved(parameter, start));
        const bool is_heard = largest_difference(moved, unmoved) > 0.01 * peak(unmoved);
        CAPTURE(type, parameter.name);
        CHECK(is_heard == parameter.applies_to(start.ffm));
    }
}
