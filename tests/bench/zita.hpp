// The yardstick for speed: zita-reverb, from Debian's rev-plugins.
#pragma once

#include "tests/bench/plugins.hpp"

namespace ffdn::bench {

/// All wet, with a flat decay and flat equalizers.
inline Process zita(float decay_seconds = 2) {
    return ladspa_plugin("zita-reverbs.so", "zita-reverb",
                         {{"Delay", 0.02F},
                          {"Xover", 200},
                          {"RT-low", decay_seconds},
                          {"RT-mid", decay_seconds},
                          {"Damping", 24000},
                          {"F1-freq", 160},
                          {"F2-freq", 2500},
                          {"Output mix", 1}});
}

}  // namespace ffdn::bench
