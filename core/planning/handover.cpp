#include "core/planning/handover.hpp"

#include <utility>

namespace ffdn {

Handover::Handover(const ReverbFormat& format, const Settings& settings, Exchange& exchange)
    : exchange_(exchange),
      plan_(format, settings),
      playing_(std::make_unique<StripSetup>(plan_.setup())) {
    for (Offer& offer : exchange_.offers) offer.setup.store(playing_.get());
}

void Handover::take(std::vector<Request>& queue, Mark end, std::uint64_t frame) {
    // An impulse that is cleared before it sounds is simply dropped.
    const std::uint64_t clears = exchange_.clears.load(std::memory_order_relaxed);
    if (impulse_ && !impulse_->is_released && impulse_->clears != clears) impulse_.reset();
    for (; !queue.empty() && queue.front().mark < end; queue.erase(queue.begin())) {
        const Request& request = queue.front();
        // Of cues that become one only the last is heard, so an impulse between them follows it.
        if (impulse_ && (!cue_ || request.mark > cue_->last)) return;
        plan_.take(request, frame, cue_.has_value());
        undesigned_ = undesigned_.value_or(request.mark);
        if (request.impulse) impulse_ = {request.mark, clears};
    }
}

void Handover::design() {
    if (cue_ && cue_->is_designed) return;
    const std::uint64_t frames = exchange_.frames.load(std::memory_order_relaxed);
    plan_.elapse(frames - std::exchange(frames_seen_, frames));
    // A cue is designed while the crossfade before it runs, so that the two waits don't add up.
    if (!coming_ || (cue_ && exchange_.begun.load() == coming_.get())) design_next_setup();
}

void Handover::release_cue(Offer& offer, std::uint64_t frame) {
    if (cue_ && cue_->setup) {
        coming_ = std::move(cue_->setup);
        plan_.postpone_fade(cue_->taken_frame, frame);
        for (LayerSetup& layer : coming_->layers) layer.input.postpone(cue_->taken_frame, frame);
        frames_seen_ = frame;
    }
    offer.setup.store(coming_ ? coming_.get() : playing_.get(), std::memory_order_release);
    cue_.reset();
    note_designed();
}

void Handover::release_impulse() {
    // A silent reverb takes up a setup at once, so there the impulse need not wait for its fade.
    if (impulse_ && !impulse_->is_released && !undesigned_ && !cue_ &&
        (!coming_ || exchange_.is_silent.load(std::memory_order_relaxed))) {
        impulse_->is_released = true;
        exchange_.impulses_asked.fetch_add(1, std::memory_order_release);
    }
}

void Handover::note_progress() {
    if (!coming_ || exchange_.begun.load(std::memory_order_acquire) == coming_.get()) {
        offered_.reset();
    }
    if (coming_ && exchange_.arrived.load(std::memory_order_acquire) == coming_.get()) {
        playing_ = std::move(coming_);
    }
    if (impulse_ && impulse_->is_released &&
        exchange_.impulses_fed.load(std::memory_order_relaxed) ==
            exchange_.impulses_asked.load(std::memory_order_relaxed)) {
        impulse_.reset();
    }
}

void Handover::design_next_setup() {
    const bool is_silent = exchange_.is_silent.load(std::memory_order_relaxed);
    std::unique_ptr<StripSetup> setup;
    if (plan_.has_work(is_silent)) {
        try {
            // On a copy, so that running out of memory leaves the plan as it was.
            StripPlan next = plan_;
            next.design(is_silent);
            setup = std::make_unique<StripSetup>(next.setup());
            plan_ = std::move(next);
        } catch (const std::exception&) {
            // The second try needs less memory. If that fails too, the cue goes on without it.
            if (cue_) cue_->is_designed = std::exchange(cue_->has_failed, true);
            plan_.give_up_new_layers();
            // It would hold up the request that takes the change back.
            if (impulse_ && !impulse_->is_released) impulse_.reset();
            // After a clear, an empty setup frees the old layers, whose memory may then do.
            if (!coming_ && plan_.setup().layers.empty() && !playing_->layers.empty()) {
                offer(std::make_unique<StripSetup>(plan_.setup()));
                offered_ = std::exchange(undesigned_, std::nullopt);
            }
            throw;
        }
    }
    if (cue_) {
        cue_->setup = std::move(setup);
        cue_->is_designed = true;
        return;
    }
    if (setup) offer(std::move(setup));
    note_designed();
}

void Handover::offer(std::unique_ptr<StripSetup> setup) {
    coming_ = std::move(setup);
    for (Offer& offer : exchange_.offers)
        offer.setup.store(coming_.get(), std::memory_order_release);
    // The setup's time starts now, however long it took to design.
    frames_seen_ = exchange_.frames.load(std::memory_order_relaxed);
}

void Handover::note_designed() {
    if (plan_.reached() == plan_.wanted()) offered_ = std::exchange(undesigned_, std::nullopt);
    if (!coming_) offered_.reset();
}

std::optional<Mark> Handover::first_unheard() const {
    if (offered_) return offered_;
    if (undesigned_) return undesigned_;
    return impulse_ ? std::optional(impulse_->mark) : std::nullopt;
}

}  // namespace ffdn
