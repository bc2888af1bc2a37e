// Gives the Controller the live engine, the device and storage. For the control thread.
#pragma once

#include <string>
#include <utility>

#include "server/audio/supervisor.hpp"
#include "server/control/host.hpp"
#include "server/daemon/midi_service.hpp"
#include "server/daemon/preset_uses.hpp"
#include "server/daemon/setup.hpp"
#include "server/net/event_loop.hpp"
#include "server/settings/presets.hpp"
#include "server/settings/storage.hpp"

namespace ffdn {

class LiveHost final : public Host {
public:
    LiveHost(EventLoop& loop, Supervisor& supervisor, const PresetLibrary& presets,
             SceneStore& scenes, Storage& storage, MidiService& midi,
             const Configuration& configuration, const SoundFlags& flags,
             std::function<void()> save_state)
        : loop_(loop),
          supervisor_(supervisor),
          presets_(presets),
          scenes_(scenes),
          storage_(storage),
          midi_(midi),
          configuration_(configuration),
          flags_(flags),
          save_state_(std::move(save_state)) {}

    void request(std::size_t reverb, const Settings& settings, Arrival arrival) override {
        engine().request(reverb, settings, arrival);
    }
    void trigger(std::size_t reverb, Trigger trigger) override {
        engine().trigger(reverb, trigger);
    }
    void begin_cue() override { engine().begin_cue(); }
    void end_cue() override { engine().end_cue(); }
    void when_sounding(std::function<void()> done) override {
        engine().when_sounding(std::move(done));
    }

    void soon(const std::function<void()>& work) override {
        loop_.after(std::chrono::milliseconds(5), work);
    }

    [[nodiscard]] std::uint64_t frames() const override { return supervisor_.frames(); }
    [[nodiscard]] double sample_rate() const override { return engine().layout().sample_rate; }
    [[nodiscard]] Readout readout(std::size_t reverb) const override {
        return engine().readout(reverb);
    }
    [[nodiscard]] DeviceStatus device_status() const override {
        DeviceStatus status = supervisor_.status();
        status.midi = midi_.status();
        status.learning = midi_.surface().learning();
        status.learn_result = midi_.surface().learn_result();
        status.binding_changes = midi_.surface().binding_changes();
        return status;
    }

    [[nodiscard]] std::vector<std::string> preset_names() const override {
        return presets_.names();
    }
    [[nodiscard]] NamedSettings preset(std::string_view name) const override {
        return presets_.named(name);
    }
    [[nodiscard]] std::optional<NamedSettings> find_preset(std::string_view name) const override {
        return presets_.find(name);
    }
    [[nodiscard]] std::optional<NamedSettings> peek_preset(std::string_view name) const override {
        return presets_.peek(name);
    }
    void check_save(const std::string& name) const override {
        if (const auto refusal = presets_.check_save(name)) throw Refusal(*refusal);
    }
    void check_unused(const std::string& name, const std::string& new_name) const override {
        check_preset_unused(name, new_name, configuration_, flags_);
    }
    void save_preset(const NamedSettings& preset, Stored done) override {
        change_presets([preset](PresetLibrary& library) { return library.save(preset); },
                       std::move(done));
    }
    void delete_preset(const std::string& name, const Stored& done) override {
        change_presets([name](PresetLibrary& library) { return library.remove(name); }, done);
    }
    void rename_preset(const std::string& name, const std::string& new_name,
                       const Stored& done) override {
        change_presets([=](PresetLibrary& library) { return library.rename(name, new_name); },
                       [=, this](const std::optional<Refusal>& refusal) {
                           if (!refusal) midi_.surface().rename_preset(name, new_name);
                           done(refusal);
                       });
    }

    void check_scene_rename(const std::string& name) const override {
        midi_.surface().check_scene_rename(name);
    }
    void store_scenes(const SceneList& scenes, const Stored& done) override {
        if (holds_scenes_) {
            held_scenes_ = {scenes, done};
            return;
        }
        // So that a crash doesn't leave the place at one cue, and the sound at the one before.
        save_state_();
        storage_.hurry_state();
        change_presets(
            [&store = scenes_, scenes](PresetLibrary&) {
                store.write(scenes, log_warning);
                return std::optional<Refusal>();
            },
            done);
    }

    /// While an upload is being stored, a write of the old show's scenes must not follow it to the
    /// disk. It waits, to go on if the upload fails, and otherwise to be refused.
    void hold_scenes() { holds_scenes_ = true; }
    void release_scenes() {
        holds_scenes_ = false;
        if (const auto held = std::exchange(held_scenes_, {}))
            store_scenes(held->first, held->second);
    }
    void refuse_held_scenes(const Refusal& refusal) {
        while (const auto held = std::exchange(held_scenes_, {})) held->second(refusal);
        holds_scenes_ = false;
    }

    void check_midi(const MidiRequest& request) const override { midi_.check(request); }
    void change_midi(const MidiRequest& request) override { midi_.carry_out(request); }
    [[nodiscard]] std::vector<std::vector<Argument>> midi_bindings(
        std::size_t reverb) const override {
        return midi_.surface().binding_lines(reverb);
    }

    void state_changed() override { state_changed_ = true; }
    /// Whether the state has changed since the last call.
    bool take_state_change() { return std::exchange(state_changed_, false); }

    /// Runs `job` on the storage thread, and then `done` on this one.
    void change_presets(Storage::PresetJob job, Stored done) {
        // `done` holds the client's session, which must also be let go of on the control thread.
        storage_.change_presets(std::move(job), [&loop = loop_, done = std::move(done)](
                                                    const std::optional<Refusal>& refusal) mutable {
            loop.post([done = std::exchange(done, nullptr), refusal] { done(refusal); });
        });
    }

private:
    [[nodiscard]] LiveEngine& engine() const { return supervisor_.engine(); }

    EventLoop& loop_;
    Supervisor& supervisor_;
    const PresetLibrary& presets_;
    SceneStore& scenes_;
    Storage& storage_;
    MidiService& midi_;
    const Configuration& configuration_;
    const SoundFlags& flags_;
    /// Hands any change of the state to the storage.
    std::function<void()> save_state_;
    bool state_changed_ = true;
    bool holds_scenes_ = false;
    std::optional<std::pair<SceneList, Stored>> held_scenes_;
};

}  // namespace ffdn
