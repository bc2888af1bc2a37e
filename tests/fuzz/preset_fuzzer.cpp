// Any bytes as an uploaded preset. What is accepted survives a download, and its recorded
// reflections, whatever their samples, play as finite sound.
#include <algorithm>
#include <cmath>

#include "core/api/offline.hpp"
#include "server/settings/preset_file.hpp"
#include "tests/fuzz/fuzzing.hpp"

using namespace ffdn;
using namespace ffdn::fuzzing;

namespace {

/// With the cheapest tail, since the other fuzzers and the engine's tests have the tails.
void play(const RecordedReflections& recording, double sample_rate) {
    static const Settings reflections_alone =
        parse_preset(
            "{format: 2, ffm: scalar, lines: 2, size: 1, decay: 0.1, early: 0, late: -60, "
            "early_type: recorded, recorded_reflections: [AEA=]}",
            "reflections")
            .settings;
    Settings settings = reflections_alone;
    settings.recorded = recording;
    for (const auto& channel : impulse_response(settings, {.sample_rate = sample_rate}, 1024)) {
        require(std::ranges::all_of(channel, [](float sample) { return std::isfinite(sample); }));
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    Preset preset;
    try {
        preset = parse_preset(as_text(bytes, size), "uploaded");
    } catch (const FileError& error) {
        require(std::string_view(error.what()).starts_with("uploaded:"));
        return 0;
    }
    // The ranges are checked on settings that hold no recording.
    Settings modelled = preset.settings;
    modelled.early_type = Settings{}.early_type;
    require_playable(modelled);
    require(modelled == preset.settings || !preset.settings.recorded.is_empty());
    const std::string downloaded = preset_text(preset);
    const Preset again = parse_preset(downloaded, "uploaded");
    require(again.settings == preset.settings && preset_text(again) == downloaded);
    if (!preset.settings.recorded.is_empty()) {
        play(preset.settings.recorded, size % 2 == 0 ? 48000 : 44100);
    }
    return 0;
}
