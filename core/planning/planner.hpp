// Turns requests for a new sound into changes that the audio thread can take without waiting.
// Never for the audio thread. One thread calls `poll`; any thread may call the rest, which are
// quick.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "core/engine/layout.hpp"
#include "core/parameters/settings.hpp"

namespace ffdn {

struct Exchange;

enum class Trigger : std::uint8_t { clear, impulse };

/// How new settings came about. With `spillover` on, a preset leaves the old sound to ring out.
enum class Arrival : std::uint8_t { edit, preset };

/// A change of one reverb that could not be designed.
struct FailedChange {
    std::size_t reverb = 0;
    Settings wanted{};
    /// What plays in its place.
    Settings reached{};
};

class Planner {
public:
    /// Stands for all the requests and triggers made before it. Later marks are larger.
    using Mark = std::uint64_t;

    /// Puts each reverb's first scene on offer. A Processor builds its own planner.
    Planner(const Layout& layout, std::span<const Settings> settings,
            std::span<Exchange> exchanges);
    ~Planner();
    Planner(const Planner&) = delete;
    Planner& operator=(const Planner&) = delete;

    /// The newest request wins. The settings are within their ranges. Throws std::invalid_argument
    /// for `custom` where the reverb has no such network.
    void request(std::size_t reverb, const Settings& settings, Arrival arrival = Arrival::edit);

    /// Takes effect after the requests made before it.
    void trigger(std::size_t reverb, Trigger trigger);

    [[nodiscard]] Mark mark() const;

    /// The latest mark whose requests have all begun to sound, as of the last `poll`.
    [[nodiscard]] Mark sounding() const;

    /// Designs and hands over what is due, and frees what the audio thread is done with. Returns
    /// true if it needs calling again in a millisecond or two, false if only after a new request.
    /// If a design fails, as for lack of memory, `mix`, `gain`, `bypass`, `mute` and `clear` take
    /// effect all the same. It then throws, and tries again at the next call.
    bool poll();

    /// For the thread that polls, after `poll` has thrown.
    [[nodiscard]] const FailedChange& last_failure() const;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace ffdn
