// Lightens an engine that can't keep up, and tells the log. The sounds that only ring out go first.
// If that isn't enough, the heaviest reverbs pause, so that the others and the dry sound play on.
// No setting is changed. For the control thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/audio/callback/load_meter.hpp"
#include "server/audio/live_engine.hpp"

namespace ffdn {

class LoadShedder {
public:
    using NameOf = std::function<std::string(std::size_t reverb)>;

    LoadShedder(LiveEngine& engine, const LoadMeter& meter, NameOf name_of);

    /// Call it four times a second, after an update of the meter that has found new frames.
    void update(double ticks_per_frame);

    [[nodiscard]] bool is_overloaded() const { return is_overloaded_; }
    /// What the paused reverbs would add to the load.
    [[nodiscard]] double paused_load() const;

private:
    struct Pause {
        /// What the reverb took before it.
        double load;
        /// As it was last seen.
        Settings sound;
        bool is_ending;
    };
    struct Reverb {
        std::int64_t busy_ticks = 0;
        /// Its part of the load, as last measured.
        double load = 0;
        /// What that was measured with.
        Settings sound{};
        std::optional<Pause> pause{};
        /// It has just come back, and pauses again at the first sign of trouble.
        bool is_on_trial = false;
    };

    void follow_processor();
    void measure(double ticks_per_frame);
    void shed();
    void recover();
    [[nodiscard]] std::vector<std::size_t> too_heavy() const;
    void pause(const std::vector<std::size_t>& heavy);
    bool end_pauses();
    void open_reverbs();
    void wait_until_heard();
    [[nodiscard]] bool is_on_trial() const;
    void end_trial();
    [[nodiscard]] Settings sound_of(std::size_t reverb) const;
    [[nodiscard]] Planner& planner() const { return engine_.processor()->planner(); }

    LiveEngine& engine_;
    const LoadMeter& meter_;
    NameOf name_of_;

    std::weak_ptr<Processor> processor_;
    std::vector<Reverb> reverbs_;
    std::uint64_t frames_ = 0;
    bool is_overloaded_ = false;
    /// The load that the engine was last seen to fail at, up to 1.
    double failing_load_ = 1;

    // Updates in a row.
    int behind_ = 0;
    int in_time_ = 0;
    /// How many in time it takes until the paused reverbs are tried again, unchanged.
    int retry_after_ = 0;

    int unheard_steps_ = 0;
    /// The next measurement began before the last step was heard.
    bool is_stale_ = false;
    bool has_shed_old_sounds_ = false;
    std::string told_paused_;
};

}  // namespace ffdn
