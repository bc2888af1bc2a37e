// When one reverb gets its next scene and its impulses, and which requests have begun to sound.
// For the planner's thread.
#pragma once

#include <exception>
#include <optional>

#include "core/engine/exchange.hpp"
#include "core/planning/planner.hpp"
#include "core/planning/scene_builder.hpp"

namespace ffdn {

struct Requests {
    Settings settings;
    Ringing ringing = Ringing::changes_too;
    /// After the clear, if there is one.
    bool impulse = false;
};

class StripPlan {
public:
    using Mark = Planner::Mark;

    StripPlan(const ReverbFormat& format, const Settings& settings, Exchange& exchange);

    /// Takes note of all that was asked up to `mark`. Quick.
    void note_requests(const Requests& requests, Mark mark);

    /// As Planner::poll.
    bool poll();

    [[nodiscard]] Mark sounding() const { return sounding_mark_; }
    [[nodiscard]] const Settings& wanted() const { return wanted_; }
    [[nodiscard]] const Settings& reached() const { return builder_.settings(); }

private:
    [[nodiscard]] bool is_impulse_on_its_way() const;
    [[nodiscard]] bool wants_clear() const { return ringing_ == Ringing::is_cleared; }
    void note_progress();
    [[nodiscard]] std::exception_ptr offer_next_scene();
    void offer(SceneBuilder next);
    void release_impulse();

    Exchange& exchange_;
    SceneBuilder builder_;
    std::unique_ptr<Scene> playing_;
    /// On offer, or fading in.
    std::unique_ptr<Scene> coming_;
    std::uint64_t frames_seen_ = 0;

    Settings wanted_;
    Ringing ringing_ = Ringing::changes_too;
    /// The last scene was cleared in haste, and has no layer that could take an impulse.
    bool awaits_layer_ = false;
    /// An impulse that waits until the requests up to this mark are in effect.
    std::optional<Mark> impulse_mark_;
    Mark mark_before_impulse_ = 0;
    Mark wanted_mark_ = 0;
    Mark offered_mark_ = 0;
    Mark sounding_mark_ = 0;
};

}  // namespace ffdn
