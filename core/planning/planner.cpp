#include "core/planning/planner.hpp"

#include <algorithm>
#include <exception>
#include <limits>
#include <mutex>
#include <stdexcept>

#include "core/planning/strip_plan.hpp"

namespace ffdn {

struct Planner::Parts {
    explicit Parts(const Layout& given) : layout(given) {}

    const Layout& layout;
    /// Only `poll` touches these.
    std::vector<StripPlan> plans;
    FailedChange last_failure;
    std::atomic<Mark> sounding{0};

    /// Guards what follows, and is never held while designing.
    mutable std::mutex mutex;
    std::vector<Requests> requests;
    Mark mark = 0;
};

Planner::Planner(const Layout& layout, std::span<const Settings> settings,
                 std::span<Exchange> exchanges)
    : parts_(std::make_unique<Parts>(layout)) {
    parts_->plans.reserve(settings.size());
    for (std::size_t k = 0; k < settings.size(); ++k) {
        const ReverbLayout& reverb = layout.reverbs[k];
        const ReverbFormat format{layout.sample_rate, reverb.inputs.size(), reverb.outputs.size(),
                                  reverb.custom, reverb.layout};
        parts_->plans.emplace_back(format, settings[k], exchanges[k]);
        parts_->requests.push_back({settings[k]});
    }
}

Planner::~Planner() = default;

void Planner::request(std::size_t reverb, const Settings& settings, Arrival arrival) {
    if (settings.ffm == MatrixType::custom && !parts_->layout.reverbs.at(reverb).custom) {
        throw std::invalid_argument("ffm custom needs a network file");
    }
    const std::scoped_lock lock(parts_->mutex);
    Requests& requests = parts_->requests.at(reverb);
    requests.settings = settings;
    if (arrival == Arrival::preset && settings.spillover) {
        requests.ringing = std::max(requests.ringing, Ringing::spills_over);
    }
    ++parts_->mark;
}

void Planner::trigger(std::size_t reverb, Trigger trigger) {
    const std::scoped_lock lock(parts_->mutex);
    Requests& requests = parts_->requests.at(reverb);
    // An impulse that is cleared before it sounds is simply dropped.
    requests.impulse = trigger == Trigger::impulse;
    if (trigger == Trigger::clear) requests.ringing = Ringing::is_cleared;
    ++parts_->mark;
}

Planner::Mark Planner::mark() const {
    const std::scoped_lock lock(parts_->mutex);
    return parts_->mark;
}

Planner::Mark Planner::sounding() const { return parts_->sounding.load(); }

const FailedChange& Planner::last_failure() const { return parts_->last_failure; }

bool Planner::poll() {
    bool is_busy = false;
    Mark sounding = std::numeric_limits<Mark>::max();
    std::unique_lock lock(parts_->mutex);
    const Mark mark = parts_->mark;
    for (std::size_t k = 0; k < parts_->plans.size(); ++k) {
        Requests& requests = parts_->requests[k];
        parts_->plans[k].note_requests(requests, mark);
        requests.ringing = Ringing::changes_too;
        requests.impulse = false;
    }
    lock.unlock();

    std::exception_ptr failure;
    for (StripPlan& plan : parts_->plans) {
        try {
            is_busy = plan.poll() || is_busy;
        } catch (...) {
            // One reverb that is short of memory must not hold up the others.
            failure = std::current_exception();
            const auto reverb = static_cast<std::size_t>(&plan - parts_->plans.data());
            parts_->last_failure = {reverb, plan.wanted(), plan.reached()};
        }
        sounding = std::min(sounding, plan.sounding());
    }
    parts_->sounding.store(sounding);
    if (failure) std::rethrow_exception(failure);
    return is_busy;
}

}  // namespace ffdn
