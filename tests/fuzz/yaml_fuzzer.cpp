// Any bytes as a configuration, a preset, the state and a network. Each reader throws a FileError
// and nothing else, or gives something that can be played and written again.
#include <algorithm>
#include <sstream>

#include "server/settings/configuration.hpp"
#include "server/settings/network_file.hpp"
#include "server/settings/startup.hpp"
#include "server/settings/yaml_tree.hpp"
#include "tests/fuzz/fuzzing.hpp"

using namespace ffdn;
using namespace ffdn::fuzzing;

namespace {

const std::filesystem::path file = "no-such-folder/fuzzed.yaml";
const PresetLibrary factory_presets;

/// Nothing if the reader refuses the file.
template <typename Reader>
auto attempt(Reader read) -> std::optional<decltype(read())> {
    try {
        return read();
    } catch (const FileError& error) {
        require(std::string_view(error.what()).starts_with(file.parent_path().string()));
        return std::nullopt;
    }
}

/// A configuration may name a network file, and the fuzzer has no business outside its folder.
bool holds_absolute_path(const YamlTree& tree) {
    return std::ranges::any_of(tree.children, [&](const YamlTree::Entry& entry) {
        return entry.kind == YamlTree::Kind::scalar && entry.size > 0 &&
               (tree.text[entry.first] == '/' || tree.text[entry.first] == '~');
    });
}

void start_from(const Configuration& configuration, const State& state) {
    const auto sounds = attempt([&] {
        return starting_sounds(configuration, state, {}, factory_presets, [](const auto&) {});
    });
    if (!sounds) return;
    for (std::size_t reverb = 0; reverb < sounds->size(); ++reverb) {
        const Settings& wanted = (*sounds)[reverb].sound.settings;
        require_playable(wanted);
        const Limits& limits = configuration.reverbs[reverb].limits;
        require_playable(limits.clamp(wanted, configuration.audio.sample_rate));
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    const std::string_view text = as_text(bytes, size);
    const auto tree = attempt([&] { return parse_yaml(text, file, 1 << 20); });
    if (!tree || holds_absolute_path(*tree)) return 0;

    if (const auto configuration = attempt([&] { return parse_configuration(text, file); })) {
        start_from(*configuration, {});
    }
    if (const auto state = attempt([&] { return parse_state(text, file); })) {
        start_from({}, *state);
    }
    if (const auto preset = attempt([&] { return parse_preset(text, file); })) {
        require_playable(preset->settings);
        require(parse_preset(preset_text(*preset), file).settings == preset->settings);
    }
    if (const auto network = attempt([&] { return parse_network(text, file); })) {
        std::ostringstream written;
        write_network(written, *network);
        require(parse_network(written.str(), file) == *network);
    }
    return 0;
}
