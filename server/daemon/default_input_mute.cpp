#include "server/daemon/default_input_mute.hpp"

#include <utility>

namespace ffdn {

bool mute_unless_chosen(std::span<ReverbState> reverbs) {
    bool any = false;
    for (ReverbState& reverb : reverbs) {
        if (!reverb.mute_is_chosen) any |= !std::exchange(reverb.settings.mute, true);
    }
    return any;
}

}  // namespace ffdn
