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
    /// The share of each block's time that processing it takes, from 0 to 1.
    double load = 0;
    double load_peak = 0;
    bool realtime = false;
    std::string simd;
};

struct NamedSettings {
    /// As the library spells it, which may differ in letter case from what was asked for.
    std::string name;
    Settings settings;
    std::string description{};
};

class Host {
public:
    virtual ~Host() = default;

    /// The newest request wins.
    virtual void request(std::size_t reverb, const Settings& settings) = 0;
    virtual void trigger(std::size_t reverb, Trigger trigger) = 0;
    /// Calls `done` once all earlier requests and triggers have begun to sound.
    virtual void when_sounding(std::function<void()> done) = 0;

    [[nodiscard]] virtual double sample_rate() const = 0;
    [[nodiscard]] virtual Readout readout(std::size_t reverb) const = 0;
    [[nodiscard]] virtual DeviceStatus device_status() const = 0;

    [[nodiscard]] virtual std::vector<std::string> preset_names() const = 0;
    /// Ignores letter case. Throws a Refusal if there is no such preset.
    [[nodiscard]] virtual NamedSettings preset(std::string_view name) const = 0;
    /// Gives `done` the reason if the preset was not stored. May throw a Refusal instead.
    virtual void save_preset(const std::string& name, const Settings& settings,
                             std::function<void(std::optional<Refusal>)> done) = 0;

    /// `Controller::reverbs()` has changed. This may come 100,000 times a second, so only note it.
    virtual void state_changed() = 0;
};

}  // namespace ffdn
