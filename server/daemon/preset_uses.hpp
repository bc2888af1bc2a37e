// The presets that the configuration and the flags name. The daemon can't edit either, so it keeps
// clients from taking those names away.
#pragma once

#include <string>

#include "server/daemon/flags.hpp"
#include "server/settings/configuration.hpp"

namespace ffdn {

/// Throws a Refusal if deleting the preset would stop the next start. With a `new_name`, it also
/// does so if the set list or the MIDI map would lose the preset, which nobody means by a rename.
void check_preset_unused(const std::string& name, const std::string& new_name,
                         const Configuration& configuration, const SoundFlags& flags);

}  // namespace ffdn
