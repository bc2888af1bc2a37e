#include "core/analysis/sound_figures.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "core/analysis/decay.hpp"

namespace ffdn {
namespace {

struct Extent {
    std::size_t arrival;
    Response usable;
    std::optional<double> noise_db{};
};

Extent find_extent(const Response& response) {
    const Response sounding = without_silence(response);
    const std::size_t arrival = first_arrival_above_noise(sounding);
    const Energy energy = energy_of(sounding.part(arrival));
    const auto floor = find_noise_floor(energy, response.sample_rate);
    if (!floor) return {arrival, sounding.part(arrival)};
    return {arrival, sounding.part(arrival, floor->frame),
            10 * std::log10(floor->power / std::ranges::max(energy))};
}

Figure late_density(const DensityProfile& profile) {
    double sum = 0;
    double count = 0;
    for (std::size_t index = 0; index < profile.density.size(); ++index) {
        if (profile.seconds_at(index) < 0.5) continue;
        sum += profile.density[index];
        ++count;
    }
    return count > 0 ? Figure{sum / count} : Figure::missing("it needs over 0.5 s of decay");
}

}  // namespace

Response usable_part(const Response& response) { return find_extent(response).usable; }

SoundFigures sound_figures(const Response& response) {
    const auto [arrival, usable, noise_db] = find_extent(response);
    SoundFigures figures;
    figures.first_arrival_seconds = static_cast<double>(arrival) / response.sample_rate;
    figures.noise_seconds = figures.noise_db = Figure::missing("none was found");
    if (noise_db) {
        figures.noise_seconds = {static_cast<double>(usable.frames()) / response.sample_rate};
        figures.noise_db = {*noise_db};
    }
    figures.echo_density = abel_huang_profile(usable.part(0, usable.frames_in(1)));
    figures.mixing_seconds = mixing_time(figures.echo_density);
    if (!figures.mixing_seconds.measured() && usable.frames() > usable.frames_in(1)) {
        figures.mixing_seconds = Figure::missing("the echo density has not settled within 1 s");
    }
    figures.late_density = late_density(figures.echo_density);
    figures.correlation = late_correlation(usable);
    figures.envelope_db = envelope_db(usable);
    figures.texture = tail_texture(usable);
    return figures;
}

}  // namespace ffdn
