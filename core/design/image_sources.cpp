#include "core/design/image_sources.hpp"

#include <algorithm>
#include <cmath>

#include "core/design/main_delays.hpp"
#include "core/design/random_streams.hpp"

namespace ffdn {
namespace {

/// Where a point lies in the `index`th copy of the room along one axis. Every other one is flipped.
double mirrored(double position, double length, int index) {
    return index * length + (index % 2 == 0 ? position : length - position);
}

Vector3 way_to_image(const Box& room, Vector3 source, int front, int left, int up) {
    return {mirrored(source.front, room.size.front, front) - room.listener.front,
            mirrored(source.left, room.size.left, left) - room.listener.left,
            mirrored(source.up, room.size.up, up) - room.listener.up};
}

double length_of(Vector3 way) { return std::hypot(way.front, way.left, way.up); }

}  // namespace

Box modelled_room(const Settings& settings, std::size_t inputs) {
    Random random(static_cast<std::uint64_t>(settings.seed), room_stream);
    const double length = settings.early_size_metres;
    const double width = length * random.uniform(0.6, 0.8);
    const double height = length * random.uniform(0.36, 0.5);
    // Nothing stands on a line of symmetry, where reflections would arrive in pairs.
    const double middle = 0.5 + random.sign() * random.uniform(0.015, 0.03);
    Box room{.size = {length, width, height},
             .listener = {length * std::lerp(0.68, 0.07, settings.early_distance), width * middle,
                          height * random.uniform(0.26, 0.3)},
             .sources = {}};
    for (std::size_t input = 0; input < inputs; ++input) {
        const double place =
            inputs == 1 ? 0.5 : static_cast<double>(input) / static_cast<double>(inputs - 1);
        room.sources.push_back({length * random.uniform(0.76, 0.82),
                                width * std::lerp(0.78, 0.22, place),
                                height * random.uniform(0.32, 0.38)});
    }
    return room;
}

std::vector<Reflection> reflections_of(const Box& room, Vector3 source) {
    constexpr int most = highest_reflection_order;
    const double direct_metres = length_of(way_to_image(room, source, 0, 0, 0));
    std::vector<Reflection> found;
    const auto add = [&](Vector3 way, int order) {
        const double metres = length_of(way);
        const double detour = metres - direct_metres;
        const double seconds = detour / speed_of_sound;
        if (seconds < earliest_reflection_seconds || seconds > latest_reflection_seconds) return;
        const double loss = std::pow(wall_gain, order) * std::pow(air_gain_per_metre, detour);
        found.push_back({seconds,
                         loss * direct_metres / metres,
                         order,
                         {way.front / metres, way.left / metres, way.up / metres}});
    };
    for (int front = -most; front <= most; ++front) {
        for (int left = -most; left <= most; ++left) {
            for (int up = -most; up <= most; ++up) {
                const int order = std::abs(front) + std::abs(left) + std::abs(up);
                if (order <= most) add(way_to_image(room, source, front, left, up), order);
            }
        }
    }
    std::ranges::sort(found, std::ranges::greater(), &Reflection::gain);
    found.resize(std::min(found.size(), reflections_per_source));
    std::ranges::sort(found, {}, &Reflection::seconds);
    return found;
}

}  // namespace ffdn
