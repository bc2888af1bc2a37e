#include "server/daemon/preset_uses.hpp"

#include <algorithm>

#include "core/parameters/utf8.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

/// Of `drums/hall` and `/drums/preset`.
std::string_view last_part(std::string_view path) { return path.substr(path.rfind('/') + 1); }

}  // namespace

void check_preset_unused(const std::string& name, const std::string& new_name,
                         const Configuration& configuration, const SoundFlags& flags) {
    const auto names_it = [key = fold_case(name)](std::string_view other) {
        return fold_case(other) == key;
    };
    if (names_it(new_name)) return;
    const auto refuse = [](const std::string& why) {
        throw Refusal(ErrorCode::failed, why + "; change that first");
    };

    const std::string is_needed = "the daemon could not start without " + in_quotes(name);
    for (const ReverbConfiguration& reverb : configuration.reverbs) {
        if (names_it(reverb.sound.preset)) {
            refuse(is_needed + ", which the configuration gives to " + reverb.name);
        }
    }
    if (names_it(last_part(flags.preset))) refuse(is_needed + ", which --preset names");
    for (const std::string& set : flags.sets) {
        const auto [key, value] = split_set(set);
        if (equal_ignoring_case(last_part(key), "preset") && names_it(value)) {
            refuse(is_needed + ", which --set names");
        }
    }

    if (new_name.empty()) return;
    const std::string is_lost =
        " would lose " + in_quotes(name) + ", which the configuration names there";
    for (const ReverbConfiguration& reverb : configuration.reverbs) {
        if (std::ranges::any_of(reverb.sound.setlist, names_it)) {
            refuse("the set list of " + reverb.name + is_lost);
        }
    }
    if (!configuration.midi) return;
    for (const MidiBinding& row : configuration.midi->map) {
        if (equal_ignoring_case(last_part(row.to), "preset") && !row.value.empty() &&
            names_it(row.value.front())) {
            refuse("the MIDI map's " + describe(row.control) + is_lost);
        }
    }
}

}  // namespace ffdn
