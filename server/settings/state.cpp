#include "server/settings/state.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <system_error>

#include "core/parameters/text.hpp"
#include "core/parameters/utf8.hpp"
#include "core/parameters/values.hpp"
#include "server/settings/disk.hpp"
#include "server/settings/parameter_keys.hpp"
#include "server/settings/recording_key.hpp"

namespace ffdn {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view file_name = "state.yaml";
/// Each format only adds keys, so the same code reads them all.
constexpr int state_format = 3;

std::string environment(const char* name) {
    const char* const value = std::getenv(name);
    return value == nullptr ? "" : value;
}

/// The file has them in dB, and leaves out one that holds nothing down.
MixGains read_ceilings(const YamlNode& map) {
    const YamlFields fields(map, {"dry", "wet"});
    const auto read = [&](std::string_view key) {
        const auto decibels = fields.find(key);
        if (!decibels) return no_ceiling;
        return static_cast<float>(
            std::clamp<double>(std::pow(10, decibels->number() / 20), lowest_ceiling, no_ceiling));
    };
    return {read("dry"), read("wet")};
}

std::string ceilings_text(MixGains ceilings) {
    if (ceilings == no_ceilings) return {};
    const auto line = [](const std::string& key, double ceiling) -> std::string {
        if (ceiling == no_ceiling) return {};
        return "      " + key + ": " + yaml_number(std::round(200 * std::log10(ceiling)) / 10) +
               "\n";
    };
    return "    howl_ceilings:  # the highest gains, in dB, that the howl guard takes to be "
           "safe\n" +
           line("dry", ceilings.dry) + line("wet", ceilings.wet);
}

SavedReverb read_reverb(const YamlNode& node) {
    const YamlFields fields(
        node, with_parameters({"preset", "setlist_place", "muted_by_panic", "howl_ceilings",
                               "configured", "midi", recording_key}));
    SavedReverb reverb;
    reverb.sound.settings = read_settings(fields);
    reverb.sound.settings.freeze = false;
    reverb.mute_is_chosen = fields.find("mute").has_value();
    if (const auto preset = fields.find("preset")) reverb.sound.preset = preset->text();
    if (const auto place = fields.find("setlist_place")) {
        reverb.setlist_place = place->integer(0, std::numeric_limits<int>::max());
    }
    if (const auto muted = fields.find("muted_by_panic"))
        reverb.is_muted_by_panic = muted->boolean();
    if (const auto map = fields.find("howl_ceilings")) reverb.howl_ceilings = read_ceilings(*map);
    if (const auto rows = fields.find("midi")) reverb.midi = read_midi_map(*rows);
    if (const auto section = fields.find("configured")) {
        const YamlFields configured(*section, with_parameters({"preset", "setlist"}));
        reverb.configured.values = read_parameters(configured);
        if (const auto preset = configured.find("preset"))
            reverb.configured.preset = preset->text();
        if (const auto list = configured.find("setlist")) {
            for (const YamlNode& name : list->items())
                reverb.configured.setlist.push_back(name.text());
        }
    }
    return reverb;
}

std::string reverb_text(const SavedReverb& reverb) {
    std::string text = "    preset: " + yaml_quoted(reverb.sound.preset) + "\n";
    if (reverb.setlist_place)
        text += "    setlist_place: " + std::to_string(*reverb.setlist_place) + "\n";
    if (reverb.is_muted_by_panic) text += "    muted_by_panic: true\n";
    for (const Parameter& parameter : parameters()) {
        if (!parameter.is_stored() || parameter.saved == Saved::never) continue;
        if (parameter.saved == Saved::once_chosen && !reverb.mute_is_chosen) continue;
        text += "    " + parameter_line(parameter, get_value(parameter, reverb.sound.settings));
    }
    text += recording_lines(reverb.sound.settings.recorded, "    ");
    text += ceilings_text(reverb.howl_ceilings);
    if (!reverb.midi.empty()) text += "    midi:  # what it has learnt\n";
    for (const MidiBinding& row : reverb.midi) text += "      - " + midi_row_text(row) + "\n";
    if (reverb.configured == ConfiguredSound{}) return text;

    text += "    configured:  # what the configuration said when this was saved\n";
    if (!reverb.configured.preset.empty()) {
        text += "      preset: " + yaml_quoted(reverb.configured.preset) + "\n";
    }
    if (!reverb.configured.setlist.empty()) text += "      setlist:\n";
    for (const std::string& name : reverb.configured.setlist) {
        text += "        - " + yaml_quoted(name) + "\n";
    }
    for (const auto& [name, value] : reverb.configured.values) {
        const Parameter& parameter = parameter_named(name);
        text += "      " + parameter_line(parameter, parse_value(parameter, value));
    }
    return text;
}

/// Moves the file to the first free name of FILE.damaged, FILE.damaged-2 and so on.
fs::path set_aside(const fs::path& file) {
    std::error_code error;
    fs::path aside = file.string() + ".damaged";
    for (int number = 2; fs::exists(aside, error); ++number) {
        aside = file.string() + ".damaged-" + std::to_string(number);
    }
    fs::rename(file, aside, error);
    if (error) {
        throw FileError(file.string(), "it is damaged, and can't be set aside: " + error.message());
    }
    return aside;
}

}  // namespace

fs::path find_state_directory(const fs::path& chosen) {
    if (!chosen.empty()) return chosen;
    // systemd parts several directories with colons.
    const std::string service = environment("STATE_DIRECTORY");
    if (!service.empty()) return service.substr(0, service.find(':'));
    const fs::path xdg = environment("XDG_STATE_HOME");
    if (xdg.is_absolute()) return xdg / "ffdnd";
    const fs::path home = environment("HOME");
    return home.empty() ? home : home / ".local/state/ffdnd";
}

State parse_state(std::string_view bytes, const fs::path& file) {
    const YamlTree tree = parse_yaml(bytes, file.string(), largest_state_file);
    const YamlNode document(tree);
    check_format(document, state_format);
    const YamlFields fields(document, {"format", "reverbs"});
    State state;
    for (const YamlNode& reverb : fields.require("reverbs").members()) {
        state.emplace(fold_case(reverb.key()), read_reverb(reverb));
    }
    return state;
}

fs::path state_file(const fs::path& directory) { return directory / file_name; }

State read_state(const fs::path& directory, const Warn& warn) {
    const fs::path file = state_file(directory);
    std::error_code error;
    if (directory.empty() || (!fs::exists(file, error) && !error)) return {};
    const std::string bytes = read_file(file, largest_state_file);
    try {
        return parse_state(bytes, file);
    } catch (const NewerFormatError&) {
        throw;
    } catch (const FileError& damage) {
        warn(damage.what());
        return {};
    }
}

State recover_state(const fs::path& directory, const Warn& warn) {
    return read_state(directory, [&](const std::string& damage) {
        warn(damage + "; this damaged state is set aside as " +
             set_aside(state_file(directory)).string());
    });
}

fs::path back_up_state(const fs::path& directory) {
    const std::string bytes = read_file(state_file(directory), largest_state_file);
    const fs::path folder = directory / "backups";
    make_folder(folder);
    for (const fs::path& copy : list_folder(folder)) {
        if (file_holds(copy, bytes)) return copy;
    }
    fs::path copy = free_name(state_file(folder));
    replace_file(copy, bytes);
    return copy;
}

std::string state_text(const State& state) {
    std::string text = "format: " + std::to_string(state_format) + "\n";
    text += state.empty() ? "reverbs: {}\n" : "reverbs:\n";
    for (const auto& [name, reverb] : state) {
        text += "  " + yaml_quoted(name) + ":\n" + reverb_text(reverb);
    }
    return text;
}

std::size_t write_state(const fs::path& directory, const State& state) {
    const std::string text = state_text(state);
    make_folder(directory);
    replace_file(state_file(directory), text);
    return text.size();
}

}  // namespace ffdn
