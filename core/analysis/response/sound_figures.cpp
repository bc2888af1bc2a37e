#include "core/analysis/response/sound_figures.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "core/analysis/response/bands.hpp"
#include "core/analysis/response/noise_floor.hpp"
#include "core/analysis/response/onset.hpp"

namespace ffdn {
namespace {

struct Extent {
    std::size_t onset;
    Response usable;
    std::optional<double> noise_db{};
};

Extent find_extent(const Response& response) {
    const Response sounding = without_silence(response);
    const std::size_t onset = find_onset(sounding).frame;
    const Energy energy = energy_of(sounding.part(onset));
    const Truncation end = find_truncation(energy, response.sample_rate);
    if (!end.noise_power) return {onset, sounding.part(onset)};
    const double peak = std::ranges::max(std::span(energy).first(end.frame));
    return {onset, sounding.part(onset, end.frame), power_to_db(*end.noise_power / peak)};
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
    const auto [onset, usable, noise_db] = find_extent(response);
    SoundFigures figures;
    figures.first_arrival_seconds = static_cast<double>(onset) / response.sample_rate;
    figures.noise_seconds = figures.noise_db = Figure::missing("none was found");
    if (noise_db) {
        figures.noise_seconds = {static_cast<double>(usable.frames()) / response.sample_rate};
        figures.noise_db = {*noise_db};
    }
    figures.echo_density = abel_huang_profile(audible_part(usable).part(0, usable.frames_in(1)));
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
