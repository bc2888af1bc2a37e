// A host with no engine and no disk, which notes what it is asked to do.
#pragma once

#include <cmath>
#include <utility>

#include "protocol/text.hpp"
#include "server/control/controller.hpp"

namespace ffdn::test {

struct FakeHost final : Host {
    void request(std::size_t, const Settings& settings, Arrival arrival) override {
        requests.push_back(settings);
        last_arrival = arrival;
    }
    [[nodiscard]] std::uint64_t frames() const override { return clock; }
    void trigger(std::size_t, Trigger trigger) override { triggers.push_back(trigger); }
    void when_sounding(std::function<void()> done) override { on_sounding = std::move(done); }
    [[nodiscard]] double sample_rate() const override { return rate; }
    [[nodiscard]] Readout readout(std::size_t) const override { return {}; }
    [[nodiscard]] DeviceStatus device_status() const override { return status; }
    [[nodiscard]] std::vector<std::string> preset_names() const override { return {"cave"}; }
    [[nodiscard]] NamedSettings preset(std::string_view name) const override {
        if (name != "cave") throw Refusal(ErrorCode::unknown, "no such preset");
        return {"cave", {.decay_seconds = 9}};
    }
    void save_preset(const NamedSettings& preset, Stored done) override {
        saved = preset.settings;
        on_saved = std::move(done);
    }
    void store_scenes(const SceneList&, const Stored& done) override { on_scenes_stored = done; }
    void state_changed() override {}

    DeviceStatus status;
    std::vector<Settings> requests;
    Arrival last_arrival = Arrival{};
    Settings saved;
    std::uint64_t clock = 0;
    double rate = 48000;
    std::vector<Trigger> triggers;
    std::function<void()> on_sounding;
    std::function<void(std::optional<Refusal>)> on_saved;
    Stored on_scenes_stored;
};

/// A controller of two reverbs.
struct Desk {
    /// Gives the reply as the text protocol prints it, or nothing while it is held back.
    const std::string& run(const std::vector<Message>& messages, Dialect dialect = Dialect::osc) {
        last_reply.clear();
        controller.execute(messages, dialect,
                           [this](const Reply& reply) { last_reply = format_reply(reply); });
        return last_reply;
    }
    const std::string& text(std::string_view lines) {
        return run(parse_commands(lines), Dialect::text);
    }
    [[nodiscard]] const Settings& settings(std::size_t reverb = 0) const {
        return controller.reverbs()[reverb].settings;
    }

    FakeHost host;
    Controller controller{host, {{"voice"}, {"drums"}}};
    std::string last_reply;
};

inline void pass_seconds(Desk& desk, double seconds) {
    desk.host.clock += std::lround(seconds * desk.host.rate);
    desk.controller.advance_fades();
}

}  // namespace ffdn::test
