#include "plugin/state.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <locale>
#include <memory>
#include <sstream>

#include <lv2/atom/atom.h>

#include "core/dsp/mix_gains.hpp"
#include "server/settings/preset_file.hpp"
#include "server/settings/yaml.hpp"

namespace ffdn::plugin {
namespace {

/// Plain text, where a path would have the host collect a file that is not needed.
constexpr const char* preset_origin_uri = "urn:ffdn:preset_origin";
/// A line of `SYMBOL VALUE` for each.
constexpr const char* resting_controls_uri = "urn:ffdn:resting_controls";
/// The highest factor on the reverb that the howl guard takes to be safe.
constexpr const char* howl_ceiling_uri = "urn:ffdn:howl_ceiling";
/// What an error calls the state.
constexpr const char* state_name = "the saved state";

std::string resting_text(const RestingControls& resting) {
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text.precision(std::numeric_limits<float>::max_digits10);
    for (const auto& [symbol, value] : resting) text << symbol << ' ' << value << '\n';
    return text.str();
}

RestingControls parse_resting(const std::string& lines) {
    std::istringstream text(lines);
    text.imbue(std::locale::classic());
    RestingControls resting;
    for (std::string symbol; text >> symbol;) {
        if (!(text >> resting[symbol])) throw FileError(state_name, "a control has no value");
    }
    return resting;
}

float parse_ceiling(const std::string& text) {
    float ceiling = 0;
    std::from_chars(text.data(), text.data() + text.size(), ceiling);
    if (ceiling > 0) return std::clamp(ceiling, lowest_ceiling, no_ceiling);
    throw FileError(state_name, "the howl guard's ceiling is not a positive number");
}

std::string absolute_path(const std::string& stored, const LV2_Feature* const* features) {
    const auto* map = find_feature<LV2_State_Map_Path>(features, LV2_STATE__mapPath);
    if (map == nullptr) return stored;
    const auto* host_free = find_feature<LV2_State_Free_Path>(features, LV2_STATE__freePath);
    const auto release = [&](char* path) {
        host_free != nullptr ? host_free->free_path(host_free->handle, path) : std::free(path);
    };
    const std::unique_ptr<char, decltype(release)> path(
        map->absolute_path(map->handle, stored.c_str()), release);
    return path ? path.get() : stored;
}

}  // namespace

LV2_State_Status save_state(const SavedState& saved, const Host& host,
                            LV2_State_Store_Function store, LV2_State_Handle state) {
    if (host.map == nullptr) return LV2_STATE_ERR_NO_FEATURE;
    LV2_State_Status status = LV2_STATE_SUCCESS;
    const auto put = [&](const char* key, const std::string& text) {
        if (status != LV2_STATE_SUCCESS) return;
        status = store(state, host.urid(key), text.c_str(), text.size() + 1,
                       host.urid(LV2_ATOM__String), LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE);
    };
    const LoadedPreset& preset = saved.preset;
    put(preset_text_uri, preset.settings ? preset_text({.settings = *preset.settings}) : "");
    if (preset.settings) put(preset_origin_uri, preset.path);
    if (preset.resting) put(resting_controls_uri, resting_text(*preset.resting));
    if (saved.howl_ceiling) put(howl_ceiling_uri, yaml_number(*saved.howl_ceiling));
    return status;
}

SavedState restore_state(const Host& host, LV2_State_Retrieve_Function retrieve,
                         LV2_State_Handle state, const LV2_Feature* const* features) {
    const auto get = [&](const char* key) -> std::optional<std::string> {
        std::size_t size = 0;
        std::uint32_t type = 0;
        std::uint32_t flags = 0;
        const auto* text =
            static_cast<const char*>(retrieve(state, host.urid(key), &size, &type, &flags));
        if (text == nullptr) return std::nullopt;
        if (type != host.urid(LV2_ATOM__String) && type != host.urid(LV2_ATOM__Path)) {
            throw FileError(state_name, std::string(key) + " is not text");
        }
        return std::string(text, ::strnlen(text, size));
    };

    if (host.map == nullptr) return {};
    SavedState saved;
    if (const auto text = get(howl_ceiling_uri)) saved.howl_ceiling = parse_ceiling(*text);
    if (const std::string text = get(preset_text_uri).value_or(""); !text.empty()) {
        saved.preset = LoadedPreset::parse(text, state_name);
        saved.preset.path = get(preset_origin_uri).value_or("");
        if (const auto lines = get(resting_controls_uri))
            saved.preset.resting = parse_resting(*lines);
    } else if (const std::string file = get(preset_file_uri).value_or(""); !file.empty()) {
        saved.preset = LoadedPreset::read(absolute_path(file, features));
    }
    return saved;
}

}  // namespace ffdn::plugin
