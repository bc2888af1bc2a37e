// A laptop's microphone beside its speakers would howl. So the first time that an input which
// nobody chose is opened, the reverbs are muted, unless someone has said what `mute` should be. For
// the control thread.
#pragma once

#include <cstdint>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "server/control/reverb.hpp"
#include "server/settings/state.hpp"

namespace ffdn {

class HowlGuard {
public:
    /// Nobody has said whether this reverb should be muted.
    void watch(const std::string& reverb);
    void forget(const std::string& reverb) { undecided_.erase(reverb); }

    /// Call it after changes: whoever mutes a reverb has decided.
    void notice(std::span<const ReverbState> reverbs);

    /// Keeps a run without a device from counting as a decision at the next start.
    void mark_undecided(State& state) const;

    /// Mutes the undecided reverbs, and logs how to open them. Returns whether there were any.
    bool mute(std::vector<ReverbState>& reverbs, std::uint16_t port);

private:
    std::set<std::string> undecided_;
    /// It acts once at most, so that a device's return never mutes a show.
    bool has_acted_ = false;
};

}  // namespace ffdn
