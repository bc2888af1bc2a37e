#include "server/midi/map_check.hpp"

#include <utility>

#include "core/parameters/values.hpp"
#include "core/parameters/words.hpp"
#include "server/control/transaction.hpp"
#include "server/midi/target.hpp"
#include "server/settings/presets.hpp"

namespace ffdn {
namespace {

/// Enough of a host to try a message on. It has every preset, and notes those that are made up.
class RehearsalHost final : public Host {
public:
    explicit RehearsalHost(const PresetLibrary& presets) : presets_(presets) {}

    void request(std::size_t, const Settings&, Arrival) override {}
    void trigger(std::size_t, Trigger) override {}
    void when_sounding(std::function<void()>) override {}
    [[nodiscard]] double sample_rate() const override { return default_sample_rate; }
    [[nodiscard]] Readout readout(std::size_t) const override { return {}; }
    [[nodiscard]] DeviceStatus device_status() const override { return {}; }
    [[nodiscard]] std::vector<std::string> preset_names() const override {
        return presets_.names();
    }
    [[nodiscard]] std::optional<NamedSettings> find_preset(std::string_view name) const override {
        return presets_.find(name);
    }
    [[nodiscard]] NamedSettings preset(std::string_view name) const override {
        if (!presets_.find(name)) missing_ = presets_.explain_missing(name);
        return {std::string(name), {}};
    }
    void save_preset(const NamedSettings&, Stored) override {}
    void state_changed() override {}

    std::string take_missing() { return std::exchange(missing_, {}); }

private:
    const PresetLibrary& presets_;
    mutable std::string missing_;
};

}  // namespace

void check_midi_map(std::span<const MidiBinding> map, const std::vector<ReverbState>& reverbs,
                    const PresetLibrary& presets, const SceneList& scenes, const Warn& warn) {
    if (map.empty()) return;
    RehearsalHost host(presets);
    // MIDI is clamped, so a row may well ask for more than a limit allows.
    std::vector<ReverbState> unlimited = reverbs;
    for (ReverbState& reverb : unlimited) reverb.limits = {};
    const Controller controller(host, std::move(unlimited));
    for (const MidiBinding& binding : map) {
        bool recalls_scene = false;
        try {
            const MidiTarget target = find_midi_target(binding, controller.tree());
            if (target.mode || target.kind == MidiTarget::Kind::parameter) continue;
            recalls_scene = target.kind == MidiTarget::Kind::scene;
            Transaction(controller, Dialect::text)
                .add({target.address, {binding.value.begin(), binding.value.end()}});
        } catch (const Refusal& refusal) {
            // Such as `undo` with nothing to undo, which depends on the moment.
            if (refusal.code() == ErrorCode::failed) continue;
            // The rehearsal has no scenes, so a row that is otherwise right ends here.
            if (recalls_scene && refusal.code() == ErrorCode::unknown) {
                if (scenes.find(binding.value.front()) == 0)
                    warn(binding.origin + ": this row does nothing for now: " + refusal.what());
                continue;
            }
            // The range of `density` depends on `lines`, and no client may stop a start.
            if (refusal.code() == ErrorCode::range &&
                lower_case(binding.to).ends_with("/density")) {
                warn(binding.origin + ": " + refusal.what());
                continue;
            }
            throw FileError(binding.origin, refusal.what());
        }
        if (const std::string missing = host.take_missing(); !missing.empty()) {
            warn(binding.origin + ": this row does nothing for now: " + missing);
        }
    }
}

}  // namespace ffdn
