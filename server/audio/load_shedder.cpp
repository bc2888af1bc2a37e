#include "server/audio/load_shedder.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/parameters/values.hpp"
#include "server/common/event_log.hpp"
#include "server/control/fades.hpp"

namespace ffdn {
namespace {

// In updates. A hiccup can spoil two, if it falls between them.
constexpr int behind_to_begin = 3;
constexpr int in_time_to_end = 4;
/// The cause may have been another program, or heat. But a retry that fails is a dropout for all,
/// so they grow rare: from 4 s to about 4 minutes.
constexpr int first_retry = 16;
constexpr int slowest_retry = 1024;

// Shares of the load that failed. The gap keeps a reverb from coming and going.
constexpr double share_to_keep = 0.85;
constexpr double share_to_refill = 0.75;

std::string percent(double load) { return std::to_string(std::lround(100 * load)) + " %"; }

bool differs_in_a_step(const Settings& one, const Settings& other) {
    return std::ranges::any_of(parameters(), [&](const Parameter& parameter) {
        return parameter.is_stored() && !is_continuous(parameter) &&
               get_value(parameter, one) != get_value(parameter, other);
    });
}

}  // namespace

LoadShedder::LoadShedder(LiveEngine& engine, const LoadMeter& meter, NameOf name_of)
    : engine_(engine), meter_(meter), name_of_(std::move(name_of)) {}

void LoadShedder::update(double ticks_per_frame) {
    follow_processor();
    measure(ticks_per_frame);
    if (unheard_steps_ > 0 || std::exchange(is_stale_, false)) return;

    behind_ = meter_.is_behind() ? behind_ + 1 : 0;
    in_time_ = meter_.is_behind() ? 0 : std::min(in_time_ + 1, slowest_retry);
    if (behind_ >= (is_on_trial() ? 1 : behind_to_begin)) shed();
    if (in_time_ > 0 && is_overloaded_) recover();
    engine_.processor()->time_reverbs(behind_ > 0 || is_overloaded_);
    for (std::size_t k = 0; k < reverbs_.size(); ++k) {
        if (!reverbs_[k].pause) reverbs_[k].sound = sound_of(k);
    }
}

double LoadShedder::paused_load() const {
    double load = 0;
    for (const Reverb& reverb : reverbs_) load += reverb.pause ? reverb.pause->load : 0;
    return load;
}

/// After a reload, or at a new rate, every reverb plays again.
void LoadShedder::follow_processor() {
    const std::shared_ptr<Processor>& processor = engine_.processor();
    if (processor_.lock() == processor) return;
    reverbs_.assign(processor->layout().reverbs.size(), {});
    processor_ = processor;
    frames_ = 0;
    behind_ = in_time_ = 0;
    has_shed_old_sounds_ = false;
}

void LoadShedder::measure(double ticks_per_frame) {
    const std::uint64_t frames = engine_.processor()->frames();
    const auto available = static_cast<double>(frames - std::exchange(frames_, frames));
    double sum = 0;
    for (std::size_t k = 0; k < reverbs_.size(); ++k) {
        const std::int64_t ticks = engine_.readout(k).busy_ticks;
        const auto busy = static_cast<double>(ticks - std::exchange(reverbs_[k].busy_ticks, ticks));
        sum += reverbs_[k].load = available > 0 ? busy / (available * ticks_per_frame) : 0;
    }
    // These times include the interruptions that the meter leaves out.
    if (sum <= meter_.load()) return;
    for (Reverb& reverb : reverbs_) reverb.load *= meter_.load() / sum;
}

void LoadShedder::shed() {
    failing_load_ = std::min(1.0, meter_.load());
    const std::vector<std::size_t> heavy = too_heavy();
    if (!std::exchange(is_overloaded_, true)) retry_after_ = first_retry;

    if (is_on_trial() || std::exchange(has_shed_old_sounds_, true)) {
        pause(heavy);
    } else {
        for (std::size_t k = 0; k < reverbs_.size(); ++k)
            planner().shed(k, std::ranges::count(heavy, k) > 0 ? Shed::fading : Shed::ringing);
        const std::string name = name_of_(heavy.front());
        event_log().report(EventKind::overload, "begin " + name,
                           "overload: the sound drops out at a load of " + percent(meter_.load()) +
                               ". The heaviest reverb is '" + name + "', with " +
                               percent(reverbs_[heavy.front()].load) +
                               ". Old sounds that are ringing out go first");
    }
    end_trial();
    wait_until_heard();
}

/// The fewest reverbs that the engine could keep up without, and at least one. Those on trial
/// come first, so that a retry costs no other reverb its tail, and then the heaviest.
std::vector<std::size_t> LoadShedder::too_heavy() const {
    std::vector<std::size_t> order(reverbs_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, std::greater{}, [this](std::size_t k) {
        return std::pair(reverbs_[k].is_on_trial, reverbs_[k].load);
    });
    std::vector<std::size_t> heavy;
    double left = meter_.load();
    for (const std::size_t k : order) {
        heavy.push_back(k);
        left -= reverbs_[k].load;
        if (left <= share_to_keep * failing_load_) break;
    }
    return heavy;
}

void LoadShedder::pause(const std::vector<std::size_t>& heavy) {
    for (const std::size_t k : heavy) {
        reverbs_[k].pause =
            Pause{.load = reverbs_[k].load, .sound = sound_of(k), .is_ending = false};
        planner().hold_input(k, true);
        planner().trigger(k, Trigger::clear);
    }

    std::string names;
    for (std::size_t k = 0; k < reverbs_.size(); ++k) {
        if (reverbs_[k].pause) names += (names.empty() ? "'" : ", '") + name_of_(k) + "'";
    }
    if (std::exchange(told_paused_, names) == names) return;
    event_log().report(
        EventKind::overload, "pause " + names,
        "overload: only the dry sound plays in " + names +
            ", until the settings are lighter. Lower lines, stages or degree, or the sample rate");
}

void LoadShedder::recover() {
    if (in_time_ >= in_time_to_end) {
        has_shed_old_sounds_ = false;
        end_trial();
    }
    if (end_pauses()) {
        in_time_ = 0;
        wait_until_heard();
    }
    const auto is_paused = [](const Reverb& reverb) { return reverb.pause.has_value(); };
    if (in_time_ < in_time_to_end || std::ranges::any_of(reverbs_, is_paused)) return;
    is_overloaded_ = false;
    told_paused_.clear();
    event_log().report(
        EventKind::overload, "end",
        "the overload is over, and no reverb is paused, at a load of " + percent(meter_.load()));
}

/// For those that have been changed, that there is room for, or whose retry is due.
bool LoadShedder::end_pauses() {
    const bool is_due = in_time_ >= retry_after_;
    if (is_due) retry_after_ = std::min(2 * retry_after_, slowest_retry);
    bool has_any = false;
    double room = share_to_refill * failing_load_ - meter_.load();
    for (std::size_t k = 0; k < reverbs_.size(); ++k) {
        std::optional<Pause>& pause = reverbs_[k].pause;
        if (!pause) continue;
        // A fade or a fader counts once it is still, or each of its values would cost a dropout.
        const Settings sound = sound_of(k);
        const bool is_still = std::exchange(pause->sound, sound) == sound;
        const bool is_changed =
            is_still ? reverbs_[k].sound != sound : differs_in_a_step(reverbs_[k].sound, sound);
        if (!is_changed && !is_due && pause->load > room) continue;
        if (is_changed) retry_after_ = first_retry;
        room -= pause->load;
        // A long fade to a lighter sound would feed the heavy one until its end.
        planner().shed(k, Shed::fading);
        has_any = pause->is_ending = reverbs_[k].is_on_trial = true;
    }
    return has_any;
}

void LoadShedder::open_reverbs() {
    if (processor_.lock() != engine_.processor()) return;
    for (std::size_t k = 0; k < reverbs_.size(); ++k) {
        std::optional<Pause>& pause = reverbs_[k].pause;
        if (!pause || !pause->is_ending) continue;
        pause.reset();
        reverbs_[k].sound = sound_of(k);
        planner().hold_input(k, false);
    }
    engine_.wake_designer();
}

void LoadShedder::wait_until_heard() {
    engine_.wake_designer();
    engine_.when_sounding([this] {
        --unheard_steps_;
        is_stale_ = !is_on_trial();
        open_reverbs();
    });
    ++unheard_steps_;
}

bool LoadShedder::is_on_trial() const {
    return std::ranges::any_of(reverbs_, &Reverb::is_on_trial);
}

void LoadShedder::end_trial() {
    for (Reverb& reverb : reverbs_) reverb.is_on_trial = false;
}

Settings LoadShedder::sound_of(std::size_t reverb) const {
    return without_gains(engine_.settings(reverb));
}

}  // namespace ffdn
