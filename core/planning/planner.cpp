#include "core/planning/planner.hpp"

#include <algorithm>
#include <exception>
#include <stdexcept>
#include <utility>

#include "core/parameters/changes.hpp"
#include "core/planning/gain_sender.hpp"
#include "core/planning/handover.hpp"

namespace ffdn {
namespace {

/// Beyond this many, two requests become one, edits first. So a flood takes no memory.
constexpr std::size_t longest_queue = 16;

}  // namespace

Settings without_gains(Settings settings) {
    copy_parameters({Change::gains}, {}, settings);
    return settings;
}

/// What has been asked of one reverb, and not yet taken by its Handover.
struct Planner::Requests {
    Exchange& exchange;
    GainSender gains;
    Request latest;
    std::vector<Request> queue{};

    void queue_latest(Mark mark) {
        if (queue.size() == longest_queue) {
            auto dropped =
                std::ranges::adjacent_find(queue, [](const Request& a, const Request& b) {
                    return a.arrival.is_edit() && !a.impulse && b.arrival.is_edit();
                });
            if (dropped == queue.end()) dropped = queue.end() - 2;
            dropped[1].mark = dropped->mark;
            dropped[1].shed = std::max(dropped[1].shed, dropped->shed);
            queue.erase(dropped);
        }
        latest.mark = mark;
        queue.push_back(latest);
        // A trigger that follows brings no new settings.
        latest.arrival.keeps_fading |= std::exchange(latest.arrival.fade_seconds, 0) > 0;
        latest.arrival.is_preset = false;
    }
};

Planner::Planner(const Layout& layout, std::span<const Settings> settings,
                 std::span<Exchange> exchanges, CueExchange& cues)
    : layout_(layout), cues_(cues) {
    handovers_.reserve(settings.size());
    requests_.reserve(settings.size());
    for (std::size_t k = 0; k < settings.size(); ++k) {
        const ReverbLayout& reverb = layout.reverbs[k];
        const ReverbFormat format{layout.sample_rate, reverb.inputs.size(), reverb.outputs.size(),
                                  reverb.custom, reverb.layout};
        handovers_.emplace_back(format, without_gains(settings[k]), exchanges[k]);
        requests_.push_back(
            {exchanges[k], {exchanges[k], settings[k]}, {.settings = without_gains(settings[k])}});
        requests_.back().queue.reserve(longest_queue);
    }
}

Planner::~Planner() = default;

void Planner::request(std::size_t reverb, const Settings& settings, Arrival arrival) {
    if (settings.ffm == MatrixType::custom && !layout_.reverbs.at(reverb).custom) {
        throw std::invalid_argument("ffm custom needs a network file");
    }
    const Settings sound = without_gains(settings);
    arrival.is_preset = arrival.is_preset && settings.spillover;
    const std::scoped_lock lock(mutex_);
    Requests& requests = requests_.at(reverb);
    ++mark_;
    if (requests.gains.ask(settings) && !is_inside_cue_) requests.gains.send_mute(mark_);
    send_gains(requests);
    if (sound == requests.latest.settings && arrival == requests.latest.arrival) return;
    requests.latest.settings = sound;
    requests.latest.arrival = arrival;
    requests.queue_latest(mark_);
}

void Planner::send_gains(Requests& requests) {
    if (queued_cue_ || taken_cue_) return;
    requests.gains.send(cue_count_, mark_);
    requests.gains.settle_guard(cue_count_);
}

void Planner::begin_cue() {
    const std::scoped_lock lock(mutex_);
    is_inside_cue_ = true;
    if (!queued_cue_) queued_cue_ = Cue{.first = ++mark_};
}

void Planner::end_cue() {
    const std::scoped_lock lock(mutex_);
    is_inside_cue_ = false;
    if (queued_cue_) queued_cue_->last = mark_;
}

void Planner::trigger(std::size_t reverb, Trigger trigger) {
    const std::scoped_lock lock(mutex_);
    Requests& requests = requests_.at(reverb);
    ++mark_;
    if (trigger == Trigger::clear) {
        // For a panic, when the reverb is muted only by a cue that has yet to start.
        requests.gains.send_mute(mark_);
        requests.exchange.clears.store(++requests.latest.clears);
        for (Request& request : requests.queue) request.impulse = false;
    }
    if (trigger == Trigger::clear || requests.queue.empty()) requests.queue_latest(mark_);
    if (trigger == Trigger::impulse) requests.queue.back().impulse = true;
}

void Planner::shed(std::size_t reverb, Shed shed) {
    const std::scoped_lock lock(mutex_);
    Requests& requests = requests_.at(reverb);
    ++mark_;
    if (requests.queue.empty()) requests.queue_latest(mark_);
    requests.queue.back().shed = std::max(requests.queue.back().shed, shed);
}

void Planner::hold_input(std::size_t reverb, bool is_held) {
    const std::scoped_lock lock(mutex_);
    requests_.at(reverb).gains.hold_input(is_held, ++mark_);
}

Mark Planner::mark() const {
    const std::scoped_lock lock(mutex_);
    return mark_;
}

void Planner::for_each_reverb(const auto& work) {
    for (std::size_t k = 0; k < handovers_.size(); ++k) {
        try {
            work(handovers_[k], requests_[k]);
        } catch (...) {
            failure_ = std::current_exception();
            last_failure_ = {k, handovers_[k].plan().wanted(), handovers_[k].plan().reached()};
        }
    }
}

bool Planner::poll() {
    for (Handover& handover : handovers_) handover.note_progress();
    std::unique_lock lock(mutex_);
    take_requests();
    lock.unlock();

    for_each_reverb([](Handover& handover, Requests&) { handover.design(); });

    lock.lock();
    release_cue_if_ready();
    for (Handover& handover : handovers_) handover.release_impulse();
    const Mark heard = last_heard();
    sounding_.store(std::max(heard, sounding()));
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    return heard != mark_ || std::ranges::any_of(handovers_, &Handover::is_busy);
}

void Planner::take_requests() {
    if (taken_cue_ && cues_.begun.load() == cue_count_) {
        taken_cue_.reset();
        ++mark_;
        for (Requests& requests : requests_) {
            requests.gains.settle_guard(cue_count_);
            send_gains(requests);
        }
    }
    if (taken_cue_ || is_inside_cue_) return;

    // The last reverb's clock is the last to move on, so no reverb's is behind it.
    const std::uint64_t frame = requests_.back().exchange.frames.load();
    const auto take = [&](Mark end) {
        for_each_reverb([&](Handover& handover, Requests& requests) {
            handover.take(requests.queue, end, frame);
        });
    };
    take(queued_cue_ ? queued_cue_->first : mark_ + 1);
    if (!queued_cue_ || std::ranges::any_of(handovers_, &Handover::awaits_impulse)) return;

    const Mark last = queued_cue_->last;
    taken_cue_ = std::exchange(queued_cue_, std::nullopt);
    ++cue_count_;
    ++mark_;
    for (Handover& handover : handovers_) handover.expect_cue(last, frame);
    for (Requests& requests : requests_) requests.gains.send(cue_count_, mark_);
    take(mark_);
}

void Planner::release_cue_if_ready() {
    // A gain takes one crossfade at a time, so one that is still moving would start late.
    const auto is_at_rest = [&](const Requests& requests) {
        const Exchange& exchange = requests.exchange;
        return exchange.gains_arrived.load() == exchange.offer(cue_count_ - 1).gains_asked.load();
    };
    if (!std::ranges::all_of(handovers_, &Handover::is_ready_for_cue) ||
        !std::ranges::all_of(requests_, is_at_rest)) {
        return;
    }
    const std::uint64_t frame = requests_.back().exchange.frames.load();
    for (std::size_t k = 0; k < handovers_.size(); ++k)
        handovers_[k].release_cue(requests_[k].exchange.offer(cue_count_), frame);
    cues_.released.store(cue_count_);
}

Mark Planner::last_heard() const {
    Mark heard = mark_;
    if (queued_cue_) heard = queued_cue_->first - 1;
    if (taken_cue_) heard = taken_cue_->first - 1;
    const std::uint64_t cue = cues_.begun.load();
    for (std::size_t k = 0; k < handovers_.size(); ++k) {
        const Requests& requests = requests_[k];
        const Mark gains_begun = requests.exchange.gains_begun.load();
        if (gains_begun != requests.exchange.offer(cue).gains_asked.load())
            heard = std::min(heard, gains_begun);
        if (!requests.queue.empty()) heard = std::min(heard, requests.queue.front().mark - 1);
        if (const auto mark = handovers_[k].first_unheard()) heard = std::min(heard, *mark - 1);
    }
    return heard;
}

}  // namespace ffdn
