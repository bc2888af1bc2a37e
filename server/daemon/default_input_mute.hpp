// A laptop's microphone beside its speakers would howl. So once an input that nobody chose has been
// opened, each reverb is muted until someone says what its `mute` should be. That mute is nobody's
// choice: it is never saved, and it ends when the input is named. For the control thread.
#pragma once

#include <span>

#include "server/control/reverb.hpp"

namespace ffdn {

/// Mutes the open reverbs whose `mute` nobody has chosen. Returns whether there were any.
bool mute_unless_chosen(std::span<ReverbState> reverbs);

}  // namespace ffdn
