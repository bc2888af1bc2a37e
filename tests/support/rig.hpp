// A Processor with a signal on its input, played offline.
#pragma once

#include <string>

#include "core/planning/planner.hpp"
#include "tests/support/matrix_types.hpp"
#include "tests/support/signals.hpp"

namespace ffdn::test {

/// Flat decay, no cuts and no pre-delay: the bare network.
inline const std::string bare = " decay_low=1 decay_high=1 low_cut=20 high_cut=20000 predelay=0 ";

/// `base`, changed by words such as "ffm=dense size=5". Commas part the ten decay bands.
Settings sound(const std::string& words, Settings base = {});

class Rig {
public:
    Rig(const Settings& first, Signal signal, const Layout& layout = {});

    void set(const Settings& next, Arrival arrival = {});
    void set(const std::string& words) { set(sound(words, settings)); }
    void trigger(Trigger trigger) { processor.planner().trigger(0, trigger); }

    Audio play(double seconds);
    Audio play_frames(std::size_t frames);

    /// Those of the first reverb. All start alike.
    Settings settings;
    Signal input;
    Processor processor;
};

/// Caps the instruction set for as long as it lives.
class SimdCap {
public:
    explicit SimdCap(std::string_view name);
    ~SimdCap();
    SimdCap(const SimdCap&) = delete;
    SimdCap& operator=(const SimdCap&) = delete;

private:
    std::string before_;
};

}  // namespace ffdn::test
