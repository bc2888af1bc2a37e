#include "server/daemon/howl_memory.hpp"

namespace ffdn {

void restore_howl_ceilings(Processor& processor, std::span<const ReverbState> reverbs,
                           const State& playing, const State& saved) {
    for (std::size_t reverb = 0; reverb < reverbs.size(); ++reverb) {
        const std::string& name = reverbs[reverb].name;
        const State& newest = playing.contains(name) ? playing : saved;
        const auto found = newest.find(name);
        if (found != newest.end())
            processor.restore_howl_ceilings(reverb, found->second.howl_ceilings);
    }
}

bool SavedCeilings::have_moved(const Processor& processor) {
    bool any = false;
    for (std::size_t reverb = 0; reverb < processor.layout().reverbs.size(); ++reverb) {
        const MixGains now = processor.readout(reverb).howl_ceilings;
        MixGains& saved = saved_.at(reverb);
        if (now == saved) continue;
        if (now == no_ceilings || reduction_db(now, saved) >= 1 || reduction_db(saved, now) >= 1) {
            saved = now;
            any = true;
        }
    }
    return any;
}

}  // namespace ffdn
