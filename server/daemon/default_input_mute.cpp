#include "server/daemon/default_input_mute.hpp"

#include <string>
#include <utility>

#include "server/common/log.hpp"

namespace ffdn {

bool mute_unless_chosen(std::span<ReverbState> reverbs) {
    bool any = false;
    for (ReverbState& reverb : reverbs) {
        if (!reverb.mute_is_chosen) any |= !std::exchange(reverb.settings.mute, true);
    }
    return any;
}

void explain_mutes(std::span<const ReverbState> reverbs, std::uint16_t port) {
    std::string commands;
    for (const ReverbState& reverb : reverbs) {
        if (reverb.mute_is_chosen || !reverb.settings.mute) continue;
        commands += (commands.empty() ? "" : "; ") + (reverbs.size() > 1 ? reverb.name + "/" : "") +
                    "mute off";
    }
    if (commands.empty()) return;
    log::warning(
        "mute is on, because the default input may be a microphone that would howl. When "
        "it is safe: echo '",
        commands, "' | nc -N localhost ", port);
}

}  // namespace ffdn
