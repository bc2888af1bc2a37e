#include "core/analysis/fit/early_part.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include "core/analysis/fit/tone_filter.hpp"
#include "core/design/reflections.hpp"

namespace ffdn {
namespace {

/// After the handover only the correction still rings, and this much of that is kept.
constexpr double ringing_seconds = 0.04;

Audio corrected_early_part(const Room& room, const TailStructure& structure, Settings settings,
                           const Tuning& tuning) {
    const std::size_t start = RecordedReflections::start_frame +
                              static_cast<std::size_t>(structure.predelay_ms * room_rate / 1000);
    const auto handed_over = static_cast<std::size_t>(structure.end_seconds() * room_rate);
    const std::size_t end =
        std::min(handed_over + static_cast<std::size_t>(ringing_seconds * room_rate),
                 start + RecordedReflections::most_frames);
    Audio early = faded_for_tail(room.paths, structure, end);
    for (std::vector<float>& path : early) {
        path.erase(path.begin(), path.begin() + static_cast<std::ptrdiff_t>(start));
    }

    for (std::size_t band = 0; band < band_count; ++band) {
        settings.level_bands_db[band] -= tuning[band].early_db;
    }
    early = ToneFilter(settings).undone_in(std::move(early));
    for (std::vector<float>& path : early) {
        for (std::size_t n = handed_over; n < end; ++n) {
            path[n - start] *= static_cast<float>(end - n) / static_cast<float>(end - handed_over);
        }
    }
    return early;
}

/// What a recording's side is multiplied by at `early` 0, when both inputs are struck.
double gain_as_played(const Settings& settings) {
    const ReflectionFilter filter = around_recorded_response(settings, {room_rate});
    double gain = 0;
    for (const auto& tap : filter.spreading[0]) gain += tap.gains[0];
    return gain * recorded_gain(settings.recorded);
}

}  // namespace

Audio faded_for_tail(const Audio& room, const TailStructure& structure, std::size_t frames) {
    Audio faded(room.size(), std::vector<float>(frames));
    for (std::size_t n = 0; n < std::min(frames, room.front().size()); ++n) {
        const double share = 1 - structure.share_at(static_cast<double>(n) / room_rate);
        const auto gain = static_cast<float>(std::sqrt(share));
        for (std::size_t path = 0; path < room.size(); ++path)
            faded[path][n] = gain * room[path][n];
    }
    return faded;
}

Settings fitted_settings(const Room& room, const Target& target, const TailStructure& structure,
                         const Tuning& tuning) {
    Settings settings = tail_settings(structure, tuning);
    const Audio early = corrected_early_part(room, structure, settings, tuning);
    double peak = std::numeric_limits<float>::min();
    for (const std::vector<float>& path : early) {
        for (const double sample : path) peak = std::max(peak, std::abs(sample));
    }
    const double scale = std::numeric_limits<std::int16_t>::max() / peak;
    RecordedReflections::Channels channels(early.size());
    for (std::size_t path = 0; path < early.size(); ++path) {
        for (const double sample : early[path]) {
            channels[path].push_back(static_cast<std::int16_t>(std::lround(scale * sample)));
        }
    }
    settings.early_type = EarlyType::recorded;
    settings.recorded = RecordedReflections(std::move(channels));

    // A response that is silent until the handover leaves the reflections off.
    if (const double played = scale * gain_as_played(settings); played > 0) {
        settings.early_db = as_written("early", target.gain_db - 20 * std::log10(played), 100);
    }
    return settings;
}

}  // namespace ffdn
