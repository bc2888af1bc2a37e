// Turns requests for a new sound into changes that the audio thread can take without waiting.
// Never for the audio thread. One thread calls `poll`; any thread may call the rest, which are
// quick.
#pragma once

#include <atomic>
#include <exception>
#include <mutex>
#include <optional>
#include <span>

#include "core/engine/layout.hpp"
#include "core/planning/request.hpp"

namespace ffdn {

struct CueExchange;
struct Exchange;
class Handover;

/// A change of one reverb that could not be designed.
struct FailedChange {
    std::size_t reverb = 0;
    Settings wanted{};
    /// What plays in its place.
    Settings reached{};
};

/// With `mix`, `gain`, `mute` and `bypass` at their defaults, since those need no design.
Settings without_gains(Settings settings);

class Planner {
public:
    /// Puts each reverb's first setup on offer. A Processor builds its own planner.
    Planner(const Layout& layout, std::span<const Settings> settings, std::span<Exchange> exchanges,
            CueExchange& cues);
    ~Planner();

    /// Requests take effect in their order. `mix`, `gain`, `mute`, `bypass` and a clear don't wait
    /// for earlier designs. The settings are within their ranges. It needs no memory, and throws
    /// only std::invalid_argument, for `custom` where the reverb has no such network.
    void request(std::size_t reverb, const Settings& settings, Arrival arrival = {});

    /// Takes effect after the requests made before it.
    void trigger(std::size_t reverb, Trigger trigger);

    /// The requests between these two are a cue. Once all of them have been designed, they start
    /// on the same sample, gains included. Later requests wait for that, except that a clear, and a
    /// `mute` that comes on, act at once. Cues that come meanwhile become one.
    void begin_cue();
    void end_cue();

    /// Fades out old sounds, after the requests made before it.
    void shed(std::size_t reverb, Shed shed);
    /// Keeps the input from the reverb, whatever its settings are. The dry sound plays on.
    void hold_input(std::size_t reverb, bool is_held);

    [[nodiscard]] Mark mark() const;

    /// The latest mark whose requests have all begun to sound, as of the last `poll`.
    [[nodiscard]] Mark sounding() const { return sounding_.load(); }

    /// Designs and hands over what is due, and frees what the audio thread is done with. Returns
    /// true if it needs calling again in a millisecond or two, false if only after a new request.
    /// If a design fails, as for lack of memory, it throws, and tries again at the next call.
    bool poll();

    /// For the thread that polls, after `poll` has thrown.
    [[nodiscard]] const FailedChange& last_failure() const { return last_failure_; }

private:
    struct Requests;
    /// The marks of a cue's start and end.
    struct Cue {
        Mark first = 0;
        Mark last = 0;
    };

    /// Does the work for each reverb. One that is short of memory must not hold up the others.
    void for_each_reverb(const auto& work);
    // These need the lock.
    void send_gains(Requests& requests);
    void take_requests();
    void release_cue_if_ready();
    [[nodiscard]] Mark last_heard() const;

    const Layout& layout_;
    CueExchange& cues_;
    /// Only `poll` changes these.
    std::vector<Handover> handovers_;
    std::exception_ptr failure_;
    FailedChange last_failure_;
    std::atomic<Mark> sounding_{0};

    /// Guards what follows, and is never held while designing.
    mutable std::mutex mutex_;
    std::vector<Requests> requests_;
    Mark mark_ = 0;
    bool is_inside_cue_ = false;
    /// A cue is queued, and then taken until it has begun to sound.
    std::optional<Cue> queued_cue_;
    std::optional<Cue> taken_cue_;
    /// How many have been taken.
    std::uint64_t cue_count_ = 0;
};

}  // namespace ffdn
