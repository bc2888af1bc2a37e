#include "server/settings/storage.hpp"

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

namespace ffdn {
namespace {

using Clock = std::chrono::steady_clock;

/// A fader sweep makes one write in this time, which spares a small computer's SD card.
constexpr std::chrono::milliseconds gathering_time{500};
constexpr std::chrono::seconds retry_time{2};
constexpr std::size_t most_waiting_saves = 256;

struct PresetSave {
    std::string name;
    Settings settings;
    Storage::Done done;
};

}  // namespace

struct Storage::Parts {
    using Lock = std::unique_lock<std::mutex>;

    Parts(std::filesystem::path state_directory, PresetLibrary& library, Warn on_warning)
        : directory(std::move(state_directory)), presets(library), warn(std::move(on_warning)) {}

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
        const State newest = state;
        const bool last_try = stopping;
        state_due.reset();
        lock.unlock();
        const bool was_failing = std::exchange(failing, false);
        try {
            write_state(directory, newest);
            if (was_failing) warn("the state is being saved again");
        } catch (const FileError& error) {
            failing = true;
            if (!was_failing) warn(std::string(error.what()) + "; the state is not being saved");
        }
        lock.lock();
        if (failing && !last_try && !state_due) state_due = Clock::now() + retry_time;
    }

    void save_next_preset(Lock& lock) {
        const PresetSave save = std::move(saves.front());
        saves.pop_front();
        lock.unlock();
        save.done(presets.save(save.name, save.settings));
        lock.lock();
    }

    const std::filesystem::path directory;
    PresetLibrary& presets;
    const Warn warn;
    bool failing = false;

    std::mutex mutex;
    std::condition_variable wake;
    State state;
    std::optional<Clock::time_point> state_due;
    std::deque<PresetSave> saves;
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
    const std::scoped_lock lock(parts_->mutex);
    for (const auto& [name, reverb] : state) parts_->state[name] = reverb;
    if (parts_->state_due) return;
    parts_->state_due = Clock::now() + gathering_time;
    parts_->wake.notify_one();
}

void Storage::save_preset(std::string name, const Settings& settings, Done done) {
    Parts::Lock lock(parts_->mutex);
    if (parts_->saves.size() >= most_waiting_saves) {
        lock.unlock();
        done(Refusal(ErrorCode::limit, "too many presets are waiting for the disk"));
        return;
    }
    parts_->saves.push_back({std::move(name), settings, std::move(done)});
    parts_->wake.notify_one();
}

}  // namespace ffdn
