#include "tests/support/random_designs.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "core/design/filters.hpp"
#include "core/matrices/matrix_types.hpp"
#include "core/matrices/unitary.hpp"
#include "core/parameters/values.hpp"
#include "tests/support/rig.hpp"

namespace ffdn::test {
namespace {

template <class Make>
auto list_of(std::size_t count, const Make& make) {
    std::vector<decltype(make())> items;
    while (items.size() < count) items.push_back(make());
    return items;
}

Matrix random_matrix(std::size_t rows, std::size_t columns, double scale, Random& random) {
    Matrix matrix(rows, columns);
    for (double& value : matrix.values()) value = scale * random.uniform(-1, 1);
    return matrix;
}

Stage random_stage(std::size_t lines, Random& random) {
    const auto integers = [&](int low, int high) {
        return list_of(lines, [&] { return random.integer(low, high); });
    };
    const auto reals = [&](double low, double high) {
        return list_of(lines, [&] { return random.uniform(low, high); });
    };
    const auto filter = [&] {
        return list_of(random.integer(0, 3), [&] {
            const Side side = random.sign() > 0 ? Side::low : Side::high;
            const double hz = 20 * std::pow(1000, random.uniform());
            // A plain delay has no b0 to divide by.
            if (random.uniform() < 0.02) return Biquad{0, 1};
            return shelf(side, hz, random.uniform(-6, 0), 48000);
        });
    };
    switch (random.integer(0, 8)) {
        case 0: return DelayStage{integers(0, 5)};
        case 1: return DelayStage{integers(0, 200)};
        case 2: return GainStage{reals(0.8, 1)};
        case 3: return FilterStage{list_of(lines, filter)};
        case 4: return elemental_matrix({lines, Unitary::random, 0, 1}, random).back();
        case 5: return AllpassStage{integers(1, 40), reals(-0.7, 0.7), reals(0.9, 1)};
        case 6:
            return AllpassStage{integers(64, 150), reals(-0.7, 0.7), {}, list_of(lines, filter)};
        case 7: {
            const int length = random.integer(1, lines <= 5 ? 500 : 6);
            const double scale = 0.5 / std::sqrt(static_cast<double>(length * lines));
            return FirStage{
                list_of(length, [&] { return random_matrix(lines, lines, scale, random); })};
        }
        default: {
            const auto kind = static_cast<Unitary>(random.integer(0, 3));
            const bool has_fast_forms = lines > 1 && std::has_single_bit(lines);
            return MatrixStage{
                unitary_matrix(has_fast_forms ? kind : Unitary::random, lines, random)};
        }
    }
}

bool is_of_the_tail(const Parameter& parameter) {
    return parameter.group != "Reflections" && parameter.group != "Tone" &&
           parameter.group != "Dynamics" && parameter.name != "output_rotation";
}

Settings settings_from(Random& random, const auto& position, bool of_the_tail = true,
                       Settings settings = {}) {
    for (const Parameter& parameter : parameters()) {
        if (parameter.scope != Scope::preset || is_of_the_tail(parameter) != of_the_tail) continue;
        Value value = from_norm(parameter, position());
        if (parameter.kind == Kind::choice) {
            value = static_cast<double>(random.integer(0, static_cast<int>(parameter.maximum)));
        } else if (parameter.kind == Kind::bands) {
            Bands bands = std::get<Bands>(get_value(parameter, {}));
            if (random.sign() > 0) {
                for (double& band : bands) band = from_norm(parameter, position());
            }
            value = bands;
        }
        set_value(parameter, settings, nearest_value(parameter, settings, value));
    }
    assign(settings, "ffm",
           generated_types[random.integer(0, static_cast<int>(generated_types.size()) - 1)]);
    return settings;
}

}  // namespace

Network random_network(Random& random) {
    constexpr std::array<std::size_t, 12> sizes{1, 2, 3, 4, 4, 5, 8, 8, 16, 16, 19, 32};
    constexpr std::array shortest_delays{1, 3, 20, 64, 64, 300};
    const std::size_t lines = sizes[random.integer(0, sizes.size() - 1)];
    const int shortest = shortest_delays[random.integer(0, shortest_delays.size() - 1)];
    const std::size_t inputs = random.integer(1, 3);
    const std::size_t outputs = random.integer(1, 7);

    Network network;
    network.delays = list_of(lines, [&] { return shortest + random.integer(0, 2 * shortest); });
    network.input_gains = random_matrix(lines, inputs, 0.5, random);
    network.output_gains = random_matrix(outputs, lines, 1 / std::sqrt(lines), random);
    network.direct_gains = random_matrix(outputs, inputs, 0.5, random);
    network.feedback = list_of(random.integer(1, 6), [&] { return random_stage(lines, random); });
    network.feedback.emplace_back(GainStage{std::vector<double>(lines, 0.85)});
    if (random.sign() > 0) network.input_stage = random.integer(0, 2);
    if (random.sign() > 0) {
        network.output_delays = list_of(outputs, [&] { return random.integer(0, 100); });
    }
    return network;
}

Settings random_settings(Random& random) {
    return settings_from(random, [&] { return random.uniform(); });
}

Settings with_random_room(Settings settings, Random& random) {
    settings.recorded = random_recording(std::size_t{1} << random.integer(0, 2), random);
    return settings_from(
        random, [&] { return std::clamp(random.uniform(-0.2, 1.2), 0.0, 1.0); }, false, settings);
}

RecordedReflections random_recording(std::size_t channels, Random& random) {
    return RecordedReflections(list_of(channels, [&] {
        double level = 8000;
        return list_of(RecordedReflections::most_frames, [&] {
            level *= 0.9997;
            return static_cast<std::int16_t>(level * random.uniform(-1, 1));
        });
    }));
}

Settings extreme_settings(Random& random) {
    return settings_from(random, [&] { return random.sign() > 0 ? 1.0 : 0.0; });
}

}  // namespace ffdn::test
