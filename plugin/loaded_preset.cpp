#include "plugin/loaded_preset.hpp"

#include <cmath>
#include <filesystem>

#include "core/parameters/values.hpp"
#include "server/settings/disk.hpp"
#include "server/settings/preset_file.hpp"

namespace ffdn::plugin {
namespace {

/// Some hosts save a control with only six digits, which is no move.
bool rests_at(const RestingControls& resting, const Control& control, float value) {
    const auto place = resting.find(control.symbol);
    if (place == resting.end()) return false;
    const double range = control.parameter->maximum - control.parameter->minimum;
    return std::abs(value - place->second) <= std::min(1e-5 * range, 0.25);
}

}  // namespace

LoadedPreset LoadedPreset::read(const std::string& path) {
    // Reading a pipe could hold up the host's worker for ever.
    if (std::error_code ignored; std::filesystem::is_other(path, ignored)) {
        throw FileError(path, "can't read it: it is not a plain file");
    }
    return parse(read_file(path, largest_settings_file), path);
}

LoadedPreset LoadedPreset::parse(std::string_view text, const std::string& path) {
    const Settings parsed = parse_preset(text, path).settings;
    if (parsed.ffm == MatrixType::custom) {
        throw FileError(path, "ffm custom needs a network file, which only the daemon loads");
    }
    return {path, parsed};
}

void LoadedPreset::follow(const ControlValues& before, const ControlValues& now) {
    if (!settings) return;
    const bool is_new = !resting;
    if (!resting) resting.emplace();
    for (std::size_t k = 0; k < now.size(); ++k) {
        const Control& control = controls()[k];
        if (is_new) {
            if (control.parameter->scope == Scope::preset) resting->emplace(control.symbol, now[k]);
        } else if (rests_at(*resting, control, before[k]) && !rests_at(*resting, control, now[k])) {
            // Only leaving counts: after a restore, the host may yet have to bring it there.
            resting->erase(control.symbol);
        }
    }
}

Settings LoadedPreset::sound(const ControlValues& values) const {
    Settings result = settings ? with_preset(default_settings(), *settings) : default_settings();
    for (std::size_t k = 0; k < values.size(); ++k) {
        const Control& control = controls()[k];
        if (!resting || !rests_at(*resting, control, values[k])) control.apply(values[k], result);
    }
    return result;
}

}  // namespace ffdn::plugin
