// The yardstick for speed: zita-reverb, loaded from Debian's rev-plugins.
#pragma once

#include <array>
#include <cstddef>

#include <ladspa.h>

namespace ffdn::bench {

class Zita {
public:
    /// Throws std::runtime_error if the plug-in isn't installed.
    explicit Zita(unsigned long sample_rate);
    ~Zita();
    Zita(const Zita&) = delete;
    Zita& operator=(const Zita&) = delete;

    void process(const float* const* inputs, float* const* outputs, std::size_t frames);

private:
    const LADSPA_Descriptor* plugin_;
    LADSPA_Handle instance_;
    /// Delay, crossover, low and mid decay, damping, two flat equalisers, and all wet.
    std::array<float, 10> controls_{0.02F, 200, 2, 2, 24000, 160, 0, 2500, 0, 1};
};

}  // namespace ffdn::bench
