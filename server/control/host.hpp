// What a Controller needs from the program around it: the engine, the device and storage. The
// daemon and `ffdn render` each implement it. Every call is made on the control thread and must be
// quick, and every `done` must be called on that thread too, during the call or later.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/api/processor.hpp"
#include "core/parameters/refusal.hpp"
#include "core/parameters/settings.hpp"
#include "core/planning/planner.hpp"
#include "protocol/message.hpp"
#include "server/control/midi_request.hpp"
#include "server/control/reverb.hpp"
#include "server/control/scene_list.hpp"

namespace ffdn {

/// The fields of /status that the device knows.
struct DeviceStatus {
    /// `running` or `waiting`.
    std::string audio = "running";
    std::string api;
    /// `native` or `rtaudio`.
    std::string driver{};
    int block = 0;
    double latency_ms = 0;
    std::uint64_t frames = 0;
    std::uint64_t xruns = 0;
    /// The share of each block's time that the settings need. It may pass 1.
    double load = 0;
    double load_peak = 0;
    bool overloaded = false;
    bool realtime = false;
    std::string simd;
    /// `off`, `jack` or `alsa`.
    std::string midi = "off";
    /// The address that waits for a MIDI control, if any.
    std::string learning{};
    /// How the last lesson ended, or what the present one still needs.
    std::string learn_result{};
    std::uint32_t binding_changes = 0;
};

class Host {
public:
    /// Takes the reason if a change was not stored.
    using Stored = std::function<void(std::optional<Refusal>)>;

    virtual ~Host() = default;

    /// As Planner::request and Planner::trigger.
    virtual void request(std::size_t reverb, const Settings& settings, Arrival arrival) = 0;
    virtual void trigger(std::size_t reverb, Trigger trigger) = 0;
    /// The requests between these two are one cue, which starts on the same sample in all reverbs.
    virtual void begin_cue() {}
    virtual void end_cue() {}
    /// Calls `done` once all earlier requests and triggers have begun to sound.
    virtual void when_sounding(std::function<void()> done) = 0;

    /// Runs `work` in a few milliseconds, never during the call. A host that calls
    /// Controller::advance_fades by itself has no need to.
    virtual void soon(const std::function<void()>& /*work*/) {}

    /// The audio's own clock, which times the fades. It never goes back.
    [[nodiscard]] virtual std::uint64_t frames() const { return device_status().frames; }
    [[nodiscard]] virtual double sample_rate() const = 0;
    [[nodiscard]] virtual Readout readout(std::size_t reverb) const = 0;
    [[nodiscard]] virtual DeviceStatus device_status() const = 0;

    [[nodiscard]] virtual std::vector<std::string> preset_names() const = 0;
    /// Ignores letter case. Throws a Refusal if there is no such preset.
    [[nodiscard]] virtual NamedSettings preset(std::string_view name) const = 0;
    [[nodiscard]] virtual std::optional<NamedSettings> find_preset(std::string_view name) const {
        try {
            return preset(name);
        } catch (const Refusal&) {
            return std::nullopt;
        }
    }
    /// The same, but quick even for a big library just after the start: a preset whose file is yet
    /// to be read has only its name.
    [[nodiscard]] virtual std::optional<NamedSettings> peek_preset(std::string_view name) const {
        return find_preset(name);
    }

    // These two throw a Refusal, while the messages around a change can still be refused with it.
    virtual void check_save(const std::string& /*name*/) const {}
    /// Whether the configuration can do without this name. `new_name` is empty for a deletion.
    virtual void check_unused(const std::string& /*name*/, const std::string& /*new_name*/) const {}

    // Each of these may throw a Refusal instead of calling `done`.
    /// A preset that is replaced keeps its description and its group, unless this one has its own.
    virtual void save_preset(const NamedSettings& preset, Stored done) = 0;
    virtual void delete_preset(const std::string& /*name*/, const Stored& /*done*/) {
        throw Refusal(ErrorCode::denied, "only the daemon deletes presets");
    }
    virtual void rename_preset(const std::string& /*name*/, const std::string& /*new_name*/,
                               const Stored& /*done*/) {
        throw Refusal(ErrorCode::denied, "only the daemon renames presets");
    }

    /// Throws a Refusal if the configuration needs the scene to keep its name.
    virtual void check_scene_rename(const std::string& /*name*/) const {}
    /// A host with no disk keeps its scenes for as long as it runs.
    virtual void store_scenes(const SceneList& /*scenes*/, const Stored& done) {
        done(std::nullopt);
    }

    /// Throws a Refusal if the request can't work. It comes before `change_midi`, while the
    /// messages around it can still be refused as a whole.
    virtual void check_midi(const MidiRequest& /*request*/) const {
        throw Refusal(ErrorCode::denied, "only the daemon has MIDI");
    }
    virtual void change_midi(const MidiRequest& /*request*/) {}
    /// The arguments of each line that `bindings` answers.
    [[nodiscard]] virtual std::vector<std::vector<Argument>> midi_bindings(
        std::size_t /*reverb*/) const {
        return {};
    }

    /// `Controller::reverbs()` has changed. This may come 100,000 times a second, so only note it.
    virtual void state_changed() = 0;
};

}  // namespace ffdn
