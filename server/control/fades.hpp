// The numbers of one reverb that are on their way to a new value. Plain data, for any thread but
// the audio thread.
//
// Clients see every number glide. The engine glides only those that it can. A whole preset, and
// whatever moves a delay, it is given at the end value, and it crossfades to that sound.
#pragma once

#include <optional>
#include <vector>

#include "core/planning/request.hpp"

namespace ffdn {

inline constexpr double longest_fade_seconds = 3600;

class Fades {
public:
    [[nodiscard]] bool are_running() const { return !fades_.empty() || crossfade_seconds_ > 0; }
    /// What is left of the crossfade, or 0.
    [[nodiscard]] double crossfade_seconds() const { return crossfade_seconds_; }

    /// For a real parameter or, without `band`, all ten of a parameter's bands. It takes over from
    /// any fade of the same numbers.
    void start(const Parameter& parameter, std::optional<std::size_t> band, const Settings& from,
               const Settings& to, double seconds);

    /// For all that a preset holds.
    void start_preset(const Settings& from, const Settings& to, double seconds);
    /// For that, and for `mix` and `gain`.
    void start_scene(const Settings& from, const Settings& to, double seconds);
    /// For a reverb that the scene opens. Nobody was hearing its old sound or levels, which may be
    /// far louder, so it has the new ones at once. Only a `gain` that rises still takes its time.
    void start_scene_from_silence(const Settings& from, const Settings& to, double seconds);

    /// A number that `end` has elsewhere goes there instead, from `now`, in the time that is left.
    void redirect(const Settings& now, const Settings& end);

    /// Each leaves the numbers where they are.
    void stop(const Parameter& parameter, std::optional<std::size_t> band = {});
    void stop_those_of_presets();

    /// `settings` as they will be once all has arrived.
    [[nodiscard]] Settings at_end(Settings settings) const;
    /// `settings` as one sound to save or to stop on. Halfway between two presets, the numbers
    /// describe a sound that nobody has heard, so this gives the new preset's. A scene's levels
    /// go with its sound.
    [[nodiscard]] Settings to_keep(Settings settings) const;
    /// What the engine is to be asked for now.
    [[nodiscard]] Settings for_engine(Settings settings) const;
    /// How that arrives, with what the engine must know of the crossfade under way.
    [[nodiscard]] Arrival with_crossfade(Arrival arrival) const;

    /// Moves the settings on, and forgets the fades that have arrived.
    void advance(double seconds, Settings& settings);

    /// If a crossfade is over and slower numbers are still on their way, starts the next one.
    /// Returns whether it did.
    bool start_next_crossfade();

    bool operator==(const Fades&) const = default;

private:
    struct NumberFade {
        const Parameter* parameter;
        /// 0 for a parameter that is one number.
        std::size_t band;
        double from;
        double to;
        double seconds;
        bool is_crossfaded;
        double elapsed = 0;
        /// If it is crossfaded: where it will be when the present crossfade ends.
        double crossfade_to = to;
        bool is_of_scene = false;

        [[nodiscard]] double value_after(double later) const;
        [[nodiscard]] bool has_arrived(double later) const;
        bool operator==(const NumberFade&) const = default;
    };

    void start_scene_level(const Parameter& parameter, const Settings& from, const Settings& to,
                           double seconds);
    /// A crossfade lasts as long as a preset's fade or, without one, until a first number arrives.
    void plan_crossfade();

    std::vector<NumberFade> fades_;
    double crossfade_seconds_ = 0;
    bool is_crossfade_of_preset_ = false;
    ParameterSet taken_over_;
};

/// Whether it has values in between, so that it can fade.
inline bool is_continuous(const Parameter& parameter) {
    return parameter.kind == Kind::real || parameter.kind == Kind::bands;
}

}  // namespace ffdn
