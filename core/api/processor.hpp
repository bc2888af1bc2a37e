// All the reverbs of one sound card: an Engine, and the Planner that changes its sound.
// One audio thread at a time calls `process`, and another thread polls the planner.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "core/dsp/realtime.hpp"
#include "core/engine/layout.hpp"
#include "core/engine/readout.hpp"
#include "core/parameters/settings.hpp"

namespace ffdn {

class Planner;

class Processor {
public:
    /// Sounds at once with these settings, one for each reverb. Throws std::invalid_argument if
    /// the layout is impossible.
    Processor(const Layout& layout, std::span<const Settings> settings);
    ~Processor();
    Processor(const Processor&) = delete;
    Processor& operator=(const Processor&) = delete;

    /// One pointer for each channel of the layout, and any number of frames. An output may be the
    /// same buffer as an input.
    void process(const float* const* inputs, float* const* outputs,
                 std::size_t frames) noexcept FFDN_NONBLOCKING;

    // The rest may be called from any thread.

    [[nodiscard]] Planner& planner();
    [[nodiscard]] const Layout& layout() const;
    [[nodiscard]] Readout readout(std::size_t reverb) const;
    [[nodiscard]] std::uint64_t frames() const;

    /// Whether `Readout::busy_ticks` counts. It is off at first, and never affects the sound.
    void time_reverbs(bool is_on);

    /// Hands a reverb's howl guard the `howl_ceilings` of an earlier readout, if it is on.
    void restore_howl_ceilings(std::size_t reverb, MixGains ceilings);

    /// Fades all outputs to silence, for good, within 50 ms of audio.
    void fade_out();
    [[nodiscard]] bool has_faded_out() const;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace ffdn
