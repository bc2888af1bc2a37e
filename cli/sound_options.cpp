#include "cli/sound_options.hpp"

#include <filesystem>
#include <system_error>

#include "core/design/design.hpp"
#include "core/network/evaluate.hpp"
#include "core/network/validate.hpp"
#include "core/parameters/text.hpp"
#include "core/parameters/words.hpp"
#include "server/settings/network_file.hpp"
#include "server/settings/startup.hpp"
#include "server/settings/state.hpp"

namespace ffdn {
namespace {

/// A lossless matrix written with six digits is this far above 1.
constexpr double rounding_allowance = 1e-5;

Preset preset_from(const std::string& name_or_file, const PresetLibrary& presets) {
    const std::filesystem::path path = name_or_file;
    const std::string extension = lower_case(path.extension().string());
    if (path.has_parent_path() || extension == ".yaml" || extension == ".yml") {
        return read_preset(path, warn);
    }
    std::error_code ignored;
    if (!presets.find(name_or_file) && std::filesystem::is_regular_file(path, ignored)) {
        return read_preset(path, warn);
    }
    return presets.named(name_or_file);
}

}  // namespace

const PresetLibrary& offline_presets() {
    static PresetLibrary presets(find_state_directory());
    // A damaged preset is reported only to someone who asks for it.
    [[maybe_unused]] static const bool read =
        (presets.read_folder([](const std::string&) {}), true);
    return presets;
}

Option rate_option(std::optional<std::int64_t>& rate) {
    return {"--rate",           "HZ", "Sample rate (default 48000)", &rate, lowest_sample_rate,
            highest_sample_rate};
}

void SoundOptions::declare(std::vector<Option>& options) {
    options.insert(
        options.end(),
        {{"--preset", "NAME|FILE", "Start from this preset (default hall)", &preset},
         {"--set", "NAME=VALUE", "Change a parameter; may be repeated", &sets},
         {"--network", "FILE", "Use this network file instead of parameters", &network_file}});
}

std::string SoundOptions::name() const {
    const std::filesystem::path origin = is_network() ? network_file : preset;
    std::string text = origin.empty() ? Sound{}.preset : origin.filename().string();
    for (const std::string& set : sets) text += ", " + set;
    return text;
}

Sound SoundOptions::sound(double sample_rate, const PresetLibrary& presets) const {
    Sound result;
    try {
        if (!preset.empty()) load_preset(preset_from(preset, presets), result);
        for (const std::string& set : sets) {
            auto [name, value] = split_set(set);
            if (name.starts_with('/')) name.remove_prefix(1);
            if (lower_case(name).starts_with("reverb/")) name.remove_prefix(name.find('/') + 1);
            change_sound(result, name, value, presets, sample_rate);
        }
    } catch (const Refusal& refusal) {
        if (refusal.code() == ErrorCode::failed) throw;
        throw std::invalid_argument(refusal.what());
    }
    if (result.settings.ffm == MatrixType::custom) {
        throw std::invalid_argument("ffm custom is for the daemon; here, give --network FILE");
    }
    return result;
}

Network SoundOptions::network(std::optional<std::int64_t> sample_rate) const {
    const double rate = sample_rate ? static_cast<double>(*sample_rate) : default_sample_rate;
    if (!is_network()) return design_network(sound(rate).settings, {.sample_rate = rate});

    if (!preset.empty() || !sets.empty()) {
        throw std::invalid_argument("--network plays a file as written, without --preset or --set");
    }
    Network result = read_network(network_file);
    if (sample_rate && rate != result.sample_rate) {
        throw std::invalid_argument(network_file + " is for " + format_number(result.sample_rate) +
                                    " Hz; leave out --rate");
    }
    const double gain = peak_gain(result.feedback, result.lines());
    if (!(gain <= 1 + rounding_allowance)) {
        warn(network_file + ": the feedback gain reaches " + format_number(rounded(gain, 6)) +
             ", which exceeds 1, so the response may grow without bound");
    }
    return result;
}

}  // namespace ffdn
