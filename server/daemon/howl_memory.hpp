// Carries what the howl guards have learnt between the engine and the state, so that it outlives a
// restart and a reload. For the control thread.
#pragma once

#include <array>
#include <span>

#include "core/api/processor.hpp"
#include "server/control/reverb.hpp"
#include "server/settings/state.hpp"

namespace ffdn {

/// Gives each reverb's guard its ceilings: as it plays, or else as it was saved. Needs no memory.
void restore_howl_ceilings(Processor& processor, std::span<const ReverbState> reverbs,
                           const State& playing, const State& saved);

/// Ceilings creep up all the time, so not every move is worth a write to the disk.
class SavedCeilings {
public:
    SavedCeilings() { saved_.fill(no_ceilings); }

    /// Whether any has moved by 1 dB, or been forgotten, since this last said so.
    bool have_moved(const Processor& processor);

private:
    std::array<MixGains, most_reverbs> saved_{};
};

}  // namespace ffdn
