// Any bytes as an uploaded show. What is accepted can be played, survives a download, and can be
// read again from the files that a daemon would store it in.
#include "server/control/names.hpp"
#include "server/settings/show_file.hpp"
#include "tests/fuzz/fuzzing.hpp"

using namespace ffdn;
using namespace ffdn::fuzzing;

namespace {

void require_sound(const Settings& settings) {
    // The ranges are checked on settings that hold no recording.
    Settings modelled = settings;
    modelled.early_type = Settings{}.early_type;
    require_playable(modelled);
    require(modelled == settings || !settings.recorded.is_empty());
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    Show show;
    try {
        show = parse_show(as_text(bytes, size), "uploaded");
    } catch (const FileError& error) {
        require(std::string_view(error.what()).starts_with("uploaded:"));
        return 0;
    }
    const std::string downloaded = show_text(show);
    const Show again = parse_show(downloaded, "uploaded");
    require(show_text(again) == downloaded && again.presets == show.presets);
    require(again.scenes.size() == show.scenes.size() &&
            again.scenes.position() == show.scenes.position());

    for (std::size_t place = 1; place <= show.scenes.size(); ++place) {
        const Scene& scene = show.scenes.at(place);
        require(!check_name(scene.name, "scene"));
        require(scene.content->reverbs() == again.scenes.at(place).content->reverbs());
        for (const SceneReverb& part : scene.content->reverbs()) require_sound(part.settings);
    }
    for (const Preset& preset : show.presets) {
        require(!check_name(preset.name, "preset"));
        require_sound(preset.settings);
        require(parse_preset(preset_text(preset), preset.name + ".yaml") == preset);
    }
    const State stored = parse_state(state_text(show.reverbs), "state.yaml");
    for (const auto& [name, reverb] : show.reverbs) {
        require_sound(reverb.sound.settings);
        require(again.reverbs.at(name).sound == reverb.sound &&
                stored.at(name).sound == reverb.sound);
    }
    return 0;
}
