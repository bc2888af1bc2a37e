// Keeps sound that is already in the delays from coming out too loud after a change of decay.
// For the planner's thread.
//
// A delay's loss is applied as sound leaves it, and the input is turned up to make good the loss
// that lies ahead. After a change to a slower decay, what is inside would skip that loss, which
// after a very fast decay is tens of decibels. So this remembers the recent decays, and works out
// how far such sound has to be turned down. The other way round, an input that is turned up has to
// wait for the loss that it makes good.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "core/loop/correction_gains.hpp"
#include "core/network/network.hpp"

namespace ffdn {

class DecayCorrection {
public:
    explicit DecayCorrection(double sample_rate) : sample_rate_(sample_rate) {}

    /// The sound from this moment on, and its broadband rate of decay.
    void note(const Network& network, double decibels_per_second);
    void elapse(std::size_t frames);
    /// For when the delays are empty.
    void forget() { spans_.clear(); }

    /// The gains at each place of a program for `network` that starts at this moment.
    [[nodiscard]] std::vector<CorrectionGains::Steps> gains_for(const Network& network) const;

private:
    struct Decay {
        double decibels_per_second = 0;
        /// How much the shelves take from mid-band input before it is first heard.
        double shelf_decibels = 0;
        /// How far the input is turned up, if it is.
        double input_decibels = 0;
        /// The shelves' largest boost on a main delay that is shorter than a crossfade.
        double boost_decibels = 0;

        bool operator==(const Decay&) const = default;
    };
    struct Span {
        Decay decay;
        double seconds;
    };
    /// The shelves stand between the inner delays and the main ones.
    enum class Place : std::uint8_t { before_shelves, after_shelves };

    /// Decibels for a line, so many seconds from now.
    using Schedule = std::function<double(std::size_t, double)>;

    [[nodiscard]] CorrectionGains::Steps correction_gain(std::size_t lines,
                                                         const Schedule& decibels_at) const;
    [[nodiscard]] double delay_decibels(double delay_seconds, Place place,
                                        double seconds_from_now) const;
    /// The largest `step` from an earlier decay to this one, less what a ramp has since let go.
    [[nodiscard]] double ramp_decibels(const std::function<double(const Decay&)>& step,
                                       double seconds_from_now) const;

    double sample_rate_;
    /// The newest first.
    std::vector<Span> spans_;
};

}  // namespace ffdn
