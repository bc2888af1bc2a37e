#include "core/api/processor.hpp"

#include <stdexcept>
#include <vector>

#include "core/design/main_delays.hpp"
#include "core/engine/engine.hpp"
#include "core/planning/planner.hpp"

namespace ffdn {

struct Processor::Parts {
    Parts(const Layout& given, std::span<const Settings> settings)
        : layout(given),
          exchanges(layout.reverbs.size()),
          planner(layout, settings, exchanges, cues),
          engine(layout, exchanges, cues, BlockSize(shortest_main_delay(layout.sample_rate))) {}

    Layout layout;
    std::vector<Exchange> exchanges;
    CueExchange cues;
    Planner planner;
    Engine engine;
};

Processor::Processor(const Layout& layout, std::span<const Settings> settings) {
    check(layout);
    if (settings.size() != layout.reverbs.size()) {
        throw std::invalid_argument("each reverb needs its settings");
    }
    parts_ = std::make_unique<Parts>(layout, settings);
}

Processor::~Processor() = default;

void Processor::process(const float* const* inputs, float* const* outputs,
                        std::size_t frames) noexcept FFDN_NONBLOCKING {
    parts_->engine.process(inputs, outputs, frames);
}

Planner& Processor::planner() { return parts_->planner; }

const Layout& Processor::layout() const { return parts_->layout; }

Readout Processor::readout(std::size_t reverb) const { return parts_->engine.readout(reverb); }

std::uint64_t Processor::frames() const { return parts_->engine.frames(); }

void Processor::time_reverbs(bool is_on) { parts_->engine.time_reverbs(is_on); }

void Processor::restore_howl_ceilings(std::size_t reverb, MixGains ceilings) {
    parts_->exchanges.at(reverb).howl.give(ceilings);
}

void Processor::fade_out() { parts_->engine.fade_out(); }

bool Processor::has_faded_out() const { return parts_->engine.has_faded_out(); }

}  // namespace ffdn
