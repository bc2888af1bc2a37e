// The thread that saves the state and presets, so that no other waits for the disk.
// Any thread but the audio thread may call it, and every call is quick.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "server/settings/presets.hpp"
#include "server/settings/state.hpp"

namespace ffdn {

class StateWriter;

class Storage {
public:
    /// Takes nothing on success.
    using Done = std::function<void(std::optional<Refusal>)>;

    /// `warn` runs on the storage thread, once when saving the state starts to fail and once when
    /// it works again.
    Storage(std::filesystem::path state_directory, PresetLibrary& presets, Warn warn);
    /// Writes all that is waiting first.
    ~Storage();
    Storage(const Storage&) = delete;
    Storage& operator=(const Storage&) = delete;

    /// The newest state reaches the disk within a second of the last call; a failure is retried.
    /// Other reverbs stay in the file.
    void save_state(const State& state);

    /// Has the newest state written ahead of later jobs, unless the last write was too recent.
    void hurry_state();

    /// The reverbs whose last sound the file may lack. All others are up to date there.
    [[nodiscard]] State recent_state() const;

    /// A call of PresetLibrary's `read_more`, `save`, `remove` or `rename`.
    using PresetJob = std::function<std::optional<Refusal>(PresetLibrary&)>;

    /// `done` runs once: on the storage thread, or within this call if too many jobs are waiting.
    void change_presets(PresetJob job, Done done);

    /// Only for a job, which has the storage thread to itself.
    [[nodiscard]] StateWriter& state_writer();

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace ffdn
