#include "server/settings/storage.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <set>
#include <thread>
#include <utility>

#include "server/common/failure.hpp"
#include "server/settings/state_writer.hpp"

namespace ffdn {
namespace {

using Clock = std::chrono::steady_clock;

/// The state is written this long after the last change of a run, such as a fader's sweep.
constexpr std::chrono::milliseconds gathering_time{500};
/// It is also written during the run, but no more than this, which spares a small computer's SD
/// card. Only recorded reflections make a state so large that it matters.
constexpr std::size_t most_bytes_per_second = 64 << 10;
constexpr std::chrono::seconds retry_time{2};
constexpr std::size_t most_waiting_saves = 256;

struct WaitingPresetJob {
    Storage::PresetJob job;
    Storage::Done done;
};

}  // namespace

struct Storage::Parts {
    using Lock = std::unique_lock<std::mutex>;

    Parts(std::filesystem::path directory, PresetLibrary& library, Warn on_warning)
        : presets(library), warn(std::move(on_warning)), writer(std::move(directory), warn) {}

    void run() {
        Lock lock(mutex);
        for (;;) {
            // The state goes first when it is due, so that a flood of presets can't starve it.
            if (state_due && (stopping || Clock::now() >= *state_due)) {
                write_due_state(lock);
            } else if (!saves.empty()) {
                save_next_preset(lock);
            } else if (stopping) {
                return;
            } else if (state_due) {
                wake.wait_until(lock, Clock::time_point(*state_due));
            } else {
                wake.wait(lock);
            }
        }
    }

    void write_due_state(Lock& lock) {
        const bool last_try = stopping;
        state_due.reset();
        state_written_at = Clock::now();
        lock.unlock();
        const bool was_failing = std::exchange(failing, true);
        survive("saving the state", [&] {
            try {
                state_bytes = writer.write(recent_state());
                failing = false;
                if (was_failing) warn("the state is being saved again");
            } catch (const FileError& error) {
                if (!was_failing)
                    warn(std::string(error.what()) + "; the state is not being saved");
            }
        });
        lock.lock();
        if (failing && !last_try && !state_due) {
            state_due = state_due_at_latest = Clock::now() + retry_time;
        }
        if (failing || state_due) return;
        std::erase_if(state, [this](const auto& reverb) {
            return !playing.contains(reverb.first) && writer.release(reverb.first);
        });
    }

    void save_next_preset(Lock& lock) {
        const WaitingPresetJob save = std::move(saves.front());
        saves.pop_front();
        lock.unlock();
        survive("saving a preset", [&] { save.done(outcome_of(save)); });
        lock.lock();
    }

    std::optional<Refusal> outcome_of(const WaitingPresetJob& save) {
        try {
            return save.job(presets);
        } catch (const std::exception& error) {
            return Refusal(ErrorCode::failed, cause_of(error));
        }
    }

    [[nodiscard]] std::chrono::milliseconds spacing() const {
        return std::chrono::milliseconds(1000 * state_bytes / most_bytes_per_second);
    }

    State recent_state() {
        const std::scoped_lock lock(mutex);
        return state;
    }

    PresetLibrary& presets;
    const Warn warn;
    StateWriter writer;
    bool failing = false;
    std::atomic<std::size_t> state_bytes = 0;

    std::mutex mutex;
    std::condition_variable wake;
    /// Also holds the reverbs that have left `playing`, until they are written.
    State state;
    std::set<std::string> playing;
    std::optional<Clock::time_point> state_due;
    /// Further changes put the write off no longer than this.
    Clock::time_point state_due_at_latest;
    Clock::time_point state_written_at;
    std::deque<WaitingPresetJob> saves;
    bool stopping = false;

    std::thread thread{[this] { run(); }};
};

Storage::Storage(std::filesystem::path state_directory, PresetLibrary& presets, Warn warn)
    : parts_(std::make_unique<Parts>(std::move(state_directory), presets, std::move(warn))) {}

Storage::~Storage() {
    {
        const std::scoped_lock lock(parts_->mutex);
        parts_->stopping = true;
    }
    parts_->wake.notify_one();
    parts_->thread.join();
}

void Storage::save_state(const State& state) {
    State merged = state;
    std::set<std::string> names;
    for (const auto& [name, reverb] : state) names.insert(name);

    const std::scoped_lock lock(parts_->mutex);
    // The first write claims the reverbs' names, so it doesn't wait.
    const bool is_first = parts_->state.empty();
    merged.merge(parts_->state);
    parts_->state.swap(merged);
    parts_->playing.swap(names);
    const Clock::time_point now = Clock::now();
    if (!parts_->state_due) {
        parts_->state_due_at_latest =
            is_first ? now : now + std::max(gathering_time, parts_->spacing());
    }
    parts_->state_due = std::min(now + gathering_time, parts_->state_due_at_latest);
    parts_->wake.notify_one();
}

void Storage::hurry_state() {
    const std::scoped_lock lock(parts_->mutex);
    std::optional<Clock::time_point>& due = parts_->state_due;
    if (!due) return;
    due = parts_->state_due_at_latest =
        std::min(*due, parts_->state_written_at + parts_->spacing());
    parts_->wake.notify_one();
}

State Storage::recent_state() const { return parts_->recent_state(); }

StateWriter& Storage::state_writer() { return parts_->writer; }

void Storage::change_presets(PresetJob job, Done done) {
    Parts::Lock lock(parts_->mutex);
    if (parts_->saves.size() >= most_waiting_saves) {
        lock.unlock();
        done(Refusal(ErrorCode::limit, "too many presets are waiting for the disk"));
        return;
    }
    parts_->saves.push_back({std::move(job), std::move(done)});
    parts_->wake.notify_one();
}

}  // namespace ffdn
