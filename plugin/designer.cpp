#include "plugin/designer.hpp"

#include <exception>
#include <utility>

#include "core/planning/planner.hpp"
#include "plugin/mixer.hpp"

namespace ffdn::plugin {

Designer::Designer(double sample_rate, const Host& host)
    : host_(host),
      layout_{.sample_rate = sample_rate, .limit = false},
      sound_(only_wet(default_settings())),
      processor_(std::make_unique<Processor>(layout_, std::span(&sound_, 1))) {}

LoadedPreset Designer::preset() const {
    const std::scoped_lock lock(mutex_);
    return preset_;
}

void Designer::set_preset(LoadedPreset preset) {
    const std::scoped_lock lock(mutex_);
    preset_ = std::move(preset);
    has_new_preset_ = true;
}

bool Designer::awaits_controls() const {
    const std::scoped_lock lock(mutex_);
    return preset_.settings && !preset_.resting;
}

float Designer::howl_ceiling() const {
    const std::scoped_lock lock(mutex_);
    return howl_ceiling_.value_or(processor_ ? processor_->readout(0).howl_ceilings.wet
                                             : no_ceiling);
}

void Designer::set_howl_ceiling(float ceiling) {
    const std::scoped_lock lock(mutex_);
    howl_ceiling_ = ceiling;
}

void Designer::work(Job& job) noexcept {
    // A file that is refused must not hold up the controls.
    try {
        load_file(job);
    } catch (const std::exception& error) {
        host_.report(error.what());
    }
    try {
        design(job);
        is_failing_ = false;
    } catch (const std::exception& error) {
        if (!std::exchange(is_failing_, true)) host_.report(error.what());
        job.is_unfinished = job.has_failed = true;
    }
}

void Designer::load_file(Job& job) {
    const std::optional<FixedPath> file = std::exchange(job.file_to_load, std::nullopt);
    if (!file) return;
    // The host shows the new name already, and has to take it back if the file is refused.
    job.file_to_show.emplace(preset().path);
    const std::string path(file->view());
    LoadedPreset loaded = path.empty() ? LoadedPreset() : LoadedPreset::read(path);

    const std::scoped_lock lock(mutex_);
    if (path == preset_.path && loaded.settings.has_value() == preset_.settings.has_value()) {
        // A pedalboard sends the path again with each snapshot, so moved controls stay in force.
        if (loaded.settings == preset_.settings) return;
        preset_.settings = std::move(loaded.settings);
    } else {
        preset_ = std::move(loaded);
        has_new_preset_ = true;
    }
    job.has_changed_state = true;
}

Settings Designer::wanted_sound(Job& job) {
    const std::scoped_lock lock(mutex_);
    if (has_new_preset_.exchange(false)) {
        const auto patience = static_cast<std::uint64_t>(layout_.sample_rate / 4);
        if (processor_) expects_preset_until_ = processor_->frames() + patience;
        job.file_to_show.emplace(preset_.path);
        // What moved before the preset came takes nothing from it.
        controls_ = job.controls;
    }
    preset_.follow(controls_, job.controls);
    controls_ = job.controls;
    return only_wet(preset_.sound(controls_));
}

void Designer::design(Job& job) {
    if (std::exchange(job.starts_anew, false)) replace_processor(nullptr);
    const Settings wanted = wanted_sound(job);
    if (!processor_) {
        replace_processor(std::make_unique<Processor>(layout_, std::span(&wanted, 1)));
        expects_preset_until_ = 0;
    } else if (wanted != sound_) {
        const bool is_preset = processor_->frames() < std::exchange(expects_preset_until_, 0);
        processor_->planner().request(0, wanted, {.is_preset = is_preset});
    }
    sound_ = wanted;
    job.is_unfinished = processor_->planner().poll();

    const std::scoped_lock lock(mutex_);
    if (wanted.howl_guard && howl_ceiling_) {
        processor_->restore_howl_ceilings(0, {no_ceiling, *howl_ceiling_});
        howl_ceiling_.reset();
    }
}

void Designer::replace_processor(std::unique_ptr<Processor> next) {
    const std::scoped_lock lock(mutex_);
    if (processor_ && !howl_ceiling_) howl_ceiling_ = processor_->readout(0).howl_ceilings.wet;
    // The old one is freed after the lock has been let go.
    processor_.swap(next);
}

}  // namespace ffdn::plugin
