// Gives the Controller the live engine, the device and storage. For the control thread.
#pragma once

#include <string>
#include <utility>

#include "server/audio/supervisor.hpp"
#include "server/control/host.hpp"
#include "server/net/event_loop.hpp"
#include "server/settings/presets.hpp"
#include "server/settings/storage.hpp"

namespace ffdn {

class LiveHost final : public Host {
public:
    LiveHost(EventLoop& loop, Supervisor& supervisor, const PresetLibrary& presets,
             Storage& storage)
        : loop_(loop), supervisor_(supervisor), presets_(presets), storage_(storage) {}

    void request(std::size_t reverb, const Settings& settings) override {
        engine().request(reverb, settings);
    }
    void trigger(std::size_t reverb, Trigger trigger) override {
        engine().trigger(reverb, trigger);
    }
    void when_sounding(std::function<void()> done) override {
        engine().when_sounding(std::move(done));
    }

    [[nodiscard]] double sample_rate() const override { return engine().layout().sample_rate; }
    [[nodiscard]] Readout readout(std::size_t reverb) const override {
        return engine().readout(reverb);
    }
    [[nodiscard]] DeviceStatus device_status() const override { return supervisor_.status(); }

    [[nodiscard]] std::vector<std::string> preset_names() const override {
        return presets_.names();
    }
    [[nodiscard]] NamedSettings preset(std::string_view name) const override {
        Preset found = presets_.named(name);
        return {std::move(found.name), found.settings, std::move(found.description)};
    }
    void save_preset(const std::string& name, const Settings& settings,
                     std::function<void(std::optional<Refusal>)> done) override {
        // `done` holds the client's session, which must also be let go of on the control thread.
        storage_.save_preset(
            name, settings,
            [&loop = loop_, done = std::move(done)](const std::optional<Refusal>& refusal) mutable {
                loop.post([done = std::exchange(done, nullptr), refusal] { done(refusal); });
            });
    }

    void state_changed() override { state_changed_ = true; }
    /// Whether the state has changed since the last call.
    bool take_state_change() { return std::exchange(state_changed_, false); }

private:
    [[nodiscard]] LiveEngine& engine() const { return supervisor_.engine(); }

    EventLoop& loop_;
    Supervisor& supervisor_;
    const PresetLibrary& presets_;
    Storage& storage_;
    bool state_changed_ = true;
};

}  // namespace ffdn
