// The half of the plug-in that may wait and allocate: it reads preset files, and turns the controls
// into requests to the planner.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>

#include "core/api/processor.hpp"
#include "plugin/host.hpp"
#include "plugin/job.hpp"
#include "plugin/loaded_preset.hpp"

namespace ffdn::plugin {

class Designer {
public:
    /// Has a processor ready for the default controls. Throws if the rate is impossible.
    Designer(double sample_rate, const Host& host);

    /// For the worker. It reports what fails, and the sound then stays as it was. A failed design
    /// leaves the job unfinished.
    void work(Job& job) noexcept;

    /// For whoever holds the job. Null if there was no memory for one.
    [[nodiscard]] Processor* processor() const noexcept { return processor_.get(); }

    /// For any thread: `set_preset` has been called since the last `work`.
    [[nodiscard]] bool has_new_preset() const noexcept { return has_new_preset_.load(); }

    // For any thread but the audio thread, even during `work`.
    [[nodiscard]] LoadedPreset preset() const;
    void set_preset(LoadedPreset preset);
    /// A preset has yet to see where the controls rest.
    [[nodiscard]] bool awaits_controls() const;
    /// What the howl guard has learnt. It outlasts the processor.
    [[nodiscard]] float howl_ceiling() const;
    /// It takes effect with the next `work` that finds the guard on.
    void set_howl_ceiling(float ceiling);

private:
    void load_file(Job& job);
    Settings wanted_sound(Job& job);
    void design(Job& job);
    void replace_processor(std::unique_ptr<Processor> next);

    const Host& host_;
    Layout layout_;
    ControlValues controls_ = default_values();
    Settings sound_;
    std::unique_ptr<Processor> processor_;
    /// A host restores a preset's state first, and may move its controls a few blocks later. Until
    /// the processor has played so many frames, a change counts as that preset.
    std::uint64_t expects_preset_until_ = 0;
    /// A design that keeps failing is reported once.
    bool is_failing_ = false;

    /// Guards what follows and a change of processor, and is never held while designing.
    mutable std::mutex mutex_;
    LoadedPreset preset_;
    /// Until a processor has taken it.
    std::optional<float> howl_ceiling_;
    std::atomic<bool> has_new_preset_{false};
};

}  // namespace ffdn::plugin
