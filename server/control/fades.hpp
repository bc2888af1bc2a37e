// The numbers of one reverb that are on their way to a new value. Plain data, for any thread but
// the audio thread.
#pragma once

#include <optional>
#include <vector>

#include "core/parameters/table.hpp"

namespace ffdn {

inline constexpr double longest_fade_seconds = 3600;

class Fades {
public:
    [[nodiscard]] bool are_running() const { return !fades_.empty(); }

    /// For a real parameter or, without `band`, all ten of a parameter's bands. It takes over from
    /// any fade of the same numbers.
    void start(const Parameter& parameter, std::optional<std::size_t> band, const Settings& from,
               const Settings& to, double seconds);

    /// Each leaves the numbers where they are.
    void stop(const Parameter& parameter, std::optional<std::size_t> band = {});
    void stop_those_of_presets();

    /// `settings` as they will be so much later.
    [[nodiscard]] Settings after(double seconds, Settings settings) const;
    [[nodiscard]] Settings at_end(const Settings& settings) const {
        return after(longest_fade_seconds, settings);
    }

    /// Moves the settings on, and forgets the fades that have arrived.
    void advance(double seconds, Settings& settings);

    bool operator==(const Fades&) const = default;

private:
    struct NumberFade {
        const Parameter* parameter;
        /// 0 for a parameter that is one number.
        std::size_t band;
        double from;
        double to;
        double seconds;
        double elapsed = 0;

        [[nodiscard]] bool has_arrived(double later) const;
        bool operator==(const NumberFade&) const = default;
    };

    std::vector<NumberFade> fades_;
};

/// Whether it has values in between, so that it can fade.
inline bool is_continuous(const Parameter& parameter) {
    return parameter.kind == Kind::real || parameter.kind == Kind::bands;
}

}  // namespace ffdn
