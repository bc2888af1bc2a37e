#include "ffdn/reverb.hpp"

#include <stdexcept>

#include "core/api/offline.hpp"
#include "core/network/validate.hpp"
#include "core/parameters/text.hpp"
#include "core/parameters/values.hpp"
#include "core/planning/planner.hpp"

namespace ffdn {
namespace {

/// Refusal isn't installed, so callers get a standard exception.
auto refusing_plainly(const auto& action) {
    try {
        return action();
    } catch (const Refusal& refusal) {
        throw std::invalid_argument(refusal.what());
    }
}

}  // namespace

struct Reverb::Parts {
    explicit Parts(const ReverbFormat& format) : processor(layout_for(format), {&settings, 1}) {}

    Settings settings;
    Processor processor;
};

Reverb::Reverb(double sample_rate, std::size_t inputs, std::size_t outputs)
    : Reverb(sample_rate, inputs, outputs, output_layout_names.front()) {}

Reverb::Reverb(double sample_rate, std::size_t inputs, std::size_t outputs,
               std::string_view layout) {
    if (inputs > most_channels || outputs > most_channels) {
        throw std::invalid_argument("a reverb has at most 16 inputs and 16 outputs");
    }
    const OutputLayout parsed = refusing_plainly([&] { return parse_output_layout(layout); });
    parts_ = std::make_unique<Parts>(ReverbFormat{sample_rate, inputs, outputs, {}, parsed});
}

Reverb::~Reverb() = default;
Reverb::Reverb(Reverb&&) noexcept = default;
Reverb& Reverb::operator=(Reverb&&) noexcept = default;

void Reverb::set(std::string_view name, std::string_view value) {
    Settings settings = parts_->settings;
    refusing_plainly(
        [&] { assign(settings, name, value, parts_->processor.layout().sample_rate); });
    parts_->processor.planner().request(0, settings);
    parts_->settings = settings;
}

void Reverb::set(std::string_view name, double value) { set(name, format_number(value)); }

std::string Reverb::get(std::string_view name) const {
    return refusing_plainly([&] {
        const Parameter& parameter = parameter_named(name);
        const double rate = parts_->processor.layout().sample_rate;
        return format_value(parameter, get_value(parameter, parts_->settings, rate));
    });
}

void Reverb::clear() { parts_->processor.planner().trigger(0, Trigger::clear); }

void Reverb::render(const float* const* inputs, float* const* outputs, std::size_t frames) {
    process_offline(parts_->processor, inputs, outputs, frames);
}

bool Reverb::update() { return parts_->processor.planner().poll(); }

void Reverb::process(const float* const* inputs, float* const* outputs,
                     std::size_t frames) noexcept {
    parts_->processor.process(inputs, outputs, frames);
}

}  // namespace ffdn
