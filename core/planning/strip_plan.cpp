#include "core/planning/strip_plan.hpp"

#include <algorithm>
#include <utility>

namespace ffdn {

StripPlan::StripPlan(const ReverbFormat& format, const Settings& settings, Exchange& exchange)
    : exchange_(exchange),
      builder_(format, settings),
      playing_(std::make_unique<Scene>(builder_.scene())),
      wanted_(settings) {
    exchange_.offered.store(playing_.get(), std::memory_order_release);
}

void StripPlan::note_requests(const Requests& requests, Mark mark) {
    wanted_ = requests.settings;
    ringing_ = std::max(ringing_, requests.ringing);
    if (requests.ringing == Ringing::is_cleared) impulse_mark_.reset();
    if (requests.impulse && !impulse_mark_) {
        impulse_mark_ = mark;
        mark_before_impulse_ = wanted_mark_;
    }
    wanted_mark_ = mark;
}

bool StripPlan::poll() {
    if (coming_ && exchange_.arrived.load(std::memory_order_acquire) == coming_.get()) {
        playing_ = std::move(coming_);
    }
    const std::uint64_t frames = exchange_.frames.load(std::memory_order_relaxed);
    builder_.elapse(frames - std::exchange(frames_seen_, frames));

    note_progress();
    release_impulse();
    // A scene that overtook an impulse could be a clear that was meant to silence it.
    const std::exception_ptr failure =
        coming_ || is_impulse_on_its_way() ? nullptr : offer_next_scene();
    if (!wants_clear() && builder_.settings() == wanted_) {
        offered_mark_ = wanted_mark_;
        ringing_ = Ringing::changes_too;
    }
    release_impulse();

    note_progress();
    if (failure) std::rethrow_exception(failure);
    return coming_ || sounding_mark_ != wanted_mark_ || builder_.is_settling();
}

/// Returns what the design threw, if anything.
std::exception_ptr StripPlan::offer_next_scene() {
    const bool is_silent = exchange_.is_silent.load(std::memory_order_relaxed);
    // A new layer never has to wait for the old one.
    const bool spills = ringing_ == Ringing::spills_over && builder_.settings() != wanted_;
    if (!wants_clear() && !spills && !builder_.can_move_towards(wanted_, is_silent)) return nullptr;
    // On a copy, so that running out of memory leaves the plan as it was.
    SceneBuilder next = builder_;
    // In a panic, silence must not wait for the design of what follows it, here or in other
    // reverbs.
    awaits_layer_ = wants_clear() && wanted_.mute && !impulse_mark_;
    if (awaits_layer_) {
        next.move_without_design(wanted_, true);
        offer(std::move(next));
        ringing_ = Ringing::changes_too;
        return nullptr;
    }
    try {
        next.move_towards(wanted_, ringing_, is_silent);
    } catch (const std::exception&) {
        // The controls that stop the sound must not wait for a design that may never succeed.
        next = builder_;
        if (next.move_without_design(wanted_, wants_clear())) offer(std::move(next));
        if (wants_clear()) ringing_ = Ringing::changes_too;
        return std::current_exception();
    }
    offer(std::move(next));
    ringing_ = Ringing::changes_too;
    return nullptr;
}

void StripPlan::offer(SceneBuilder next) {
    coming_ = std::make_unique<Scene>(next.scene());
    builder_ = std::move(next);
    exchange_.offered.store(coming_.get(), std::memory_order_release);
    // The scene's time starts now, however long it took to design.
    frames_seen_ = exchange_.frames.load(std::memory_order_relaxed);
}

void StripPlan::release_impulse() {
    if (!impulse_mark_ || offered_mark_ < *impulse_mark_ || is_impulse_on_its_way()) return;
    if (awaits_layer_) return;
    // A silent reverb takes up a scene at once.
    if (coming_ && !exchange_.is_silent.load(std::memory_order_relaxed)) return;
    impulse_mark_.reset();
    exchange_.impulses_asked.fetch_add(1, std::memory_order_release);
}

bool StripPlan::is_impulse_on_its_way() const {
    return exchange_.impulses_fed.load(std::memory_order_relaxed) !=
           exchange_.impulses_asked.load(std::memory_order_relaxed);
}

void StripPlan::note_progress() {
    if (coming_ && exchange_.begun.load(std::memory_order_acquire) != coming_.get()) return;
    if (is_impulse_on_its_way()) return;
    sounding_mark_ = impulse_mark_ ? std::min(offered_mark_, mark_before_impulse_) : offered_mark_;
}

}  // namespace ffdn
