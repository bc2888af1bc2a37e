#include "server/howl_guard.hpp"

#include "server/log.hpp"

namespace ffdn {

void HowlGuard::watch(const std::string& reverb) {
    if (!has_acted_) undecided_.insert(reverb);
}

void HowlGuard::notice(std::span<const ReverbState> reverbs) {
    for (const ReverbState& reverb : reverbs) {
        if (reverb.settings.mute) forget(reverb.name);
    }
}

void HowlGuard::mark_undecided(State& state) const {
    for (auto& [name, saved] : state) saved.mute_is_chosen = !undecided_.contains(name);
}

bool HowlGuard::mute(std::vector<ReverbState>& reverbs, std::uint16_t port) {
    std::string commands;
    for (ReverbState& reverb : reverbs) {
        if (!undecided_.contains(reverb.name)) continue;
        reverb.settings.mute = true;
        commands += (commands.empty() ? "" : "; ") + (reverbs.size() > 1 ? reverb.name + "/" : "") +
                    "mute off";
    }
    undecided_.clear();
    has_acted_ = true;
    if (commands.empty()) return false;
    log::warning(
        "mute is on, because the default input may be a microphone that would howl. When "
        "it is safe: echo '",
        commands, "' | nc -N localhost ", port);
    return true;
}

}  // namespace ffdn
