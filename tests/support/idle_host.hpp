// A Host with no engine and no disk behind it, to build others on.
#pragma once

#include "core/parameters/values.hpp"
#include "server/control/host.hpp"

namespace ffdn {

class IdleHost : public Host {
public:
    void request(std::size_t /*reverb*/, const Settings& /*settings*/,
                 Arrival /*arrival*/) override {}
    void trigger(std::size_t /*reverb*/, Trigger /*trigger*/) override {}
    void when_sounding(std::function<void()> done) override { done(); }
    [[nodiscard]] double sample_rate() const override { return default_sample_rate; }
    [[nodiscard]] Readout readout(std::size_t /*reverb*/) const override { return {}; }
    [[nodiscard]] DeviceStatus device_status() const override { return {}; }
    [[nodiscard]] std::vector<std::string> preset_names() const override { return {"hall"}; }
    [[nodiscard]] NamedSettings preset(std::string_view name) const override {
        return {std::string(name), {}};
    }
    void save_preset(const NamedSettings& /*preset*/, Stored done) override { done(std::nullopt); }
    void state_changed() override {}
};

}  // namespace ffdn
