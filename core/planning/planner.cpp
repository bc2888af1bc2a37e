#include "core/planning/planner.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <stdexcept>
#include <utility>

#include "core/parameters/changes.hpp"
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
    Request latest;
    std::vector<Request> queue{};
    bool is_shut = false;
    bool is_held = false;

    void send_gains(const Settings& settings, Mark mark) {
        exchange.howl.turn(settings.howl_guard);
        const double dry = settings.bypass || settings.keep_dry ? 1 : 1 - settings.mix;
        const MixGains gains{
            settings.mute ? 0 : static_cast<float>(dry),
            static_cast<float>(settings.mix * std::pow(10, settings.gain_db / 20))};
        is_shut = settings.mute || settings.bypass;
        send(gains, mark);
    }

    void send(MixGains gains, Mark mark) const {
        const bool is_open = !is_shut && !is_held;
        if (exchange.gains.load() == gains && exchange.is_open.load() == is_open) return;
        exchange.gains.store(gains);
        exchange.is_open.store(is_open);
        exchange.gains_asked.store(mark);
    }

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
                 std::span<Exchange> exchanges)
    : layout_(layout) {
    handovers_.reserve(settings.size());
    requests_.reserve(settings.size());
    for (std::size_t k = 0; k < settings.size(); ++k) {
        const ReverbLayout& reverb = layout.reverbs[k];
        const ReverbFormat format{layout.sample_rate, reverb.inputs.size(), reverb.outputs.size(),
                                  reverb.custom, reverb.layout};
        handovers_.emplace_back(format, without_gains(settings[k]), exchanges[k]);
        requests_.push_back({exchanges[k], {.settings = without_gains(settings[k])}});
        requests_.back().queue.reserve(longest_queue);
        requests_.back().send_gains(settings[k], 0);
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
    requests.send_gains(settings, ++mark_);
    if (sound == requests.latest.settings && arrival == requests.latest.arrival) return;
    requests.latest.settings = sound;
    requests.latest.arrival = arrival;
    requests.queue_latest(mark_);
}

void Planner::trigger(std::size_t reverb, Trigger trigger) {
    const std::scoped_lock lock(mutex_);
    Requests& requests = requests_.at(reverb);
    ++mark_;
    if (trigger == Trigger::clear) {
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
    Requests& requests = requests_.at(reverb);
    requests.is_held = is_held;
    requests.send(requests.exchange.gains.load(), ++mark_);
}

Mark Planner::mark() const {
    const std::scoped_lock lock(mutex_);
    return mark_;
}

bool Planner::poll() {
    bool is_busy = false;
    std::exception_ptr failure;
    for (std::size_t k = 0; k < handovers_.size(); ++k) {
        Handover& handover = handovers_[k];
        try {
            handover.note_progress();
            std::unique_lock lock(mutex_);
            handover.take(requests_[k].queue);
            lock.unlock();
            is_busy = handover.poll() || is_busy;
        } catch (...) {
            // One reverb that is short of memory must not hold up the others.
            failure = std::current_exception();
            last_failure_ = {k, handover.plan().wanted(), handover.plan().reached()};
        }
    }

    const std::scoped_lock lock(mutex_);
    Mark heard = mark_;
    for (std::size_t k = 0; k < handovers_.size(); ++k) {
        const Requests& requests = requests_[k];
        const Mark gains_begun = requests.exchange.gains_begun.load();
        if (gains_begun != requests.exchange.gains_asked.load())
            heard = std::min(heard, gains_begun);
        if (!requests.queue.empty()) heard = std::min(heard, requests.queue.front().mark - 1);
        if (const auto mark = handovers_[k].first_unheard()) heard = std::min(heard, *mark - 1);
    }
    sounding_.store(std::max(heard, sounding()));
    if (failure) std::rethrow_exception(failure);
    return is_busy || heard != mark_;
}

}  // namespace ffdn
