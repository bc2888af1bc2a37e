#include "core/loop/feedback_path.hpp"

#include <algorithm>

namespace ffdn {
namespace {

/// The cascade's delay, allpass and elemental stages, without their losses.
Cascade inner_delays_of(const Cascade& cascade) {
    Cascade stages;
    for (const Stage& stage : cascade) {
        if (std::holds_alternative<DelayStage>(stage)) stages.push_back(stage);
        if (const auto* allpass = std::get_if<AllpassStage>(&stage)) {
            stages.emplace_back(AllpassStage{allpass->delays, allpass->gains});
        }
        if (const auto* block = std::get_if<ElementalStage>(&stage)) {
            stages.emplace_back(ElementalStage{block->direction});
        }
    }
    return stages;
}

}  // namespace

bool has_fir(const Cascade& cascade) {
    return std::ranges::any_of(
        cascade, [](const Stage& stage) { return std::holds_alternative<FirStage>(stage); });
}

std::shared_ptr<InnerDelays> make_inner_delays(const Cascade& cascade, BlockSize block_size) {
    auto banks = std::make_shared<InnerDelays>();
    for (const Stage& stage : cascade) {
        if (const auto* delay = std::get_if<DelayStage>(&stage)) {
            banks->emplace_back(delay->samples, block_size);
        } else if (const auto* allpass = std::get_if<AllpassStage>(&stage)) {
            banks->emplace_back(allpass->delays, block_size);
        }
    }
    return banks;
}

bool share_memory(const Cascade& a, const Cascade& b) {
    return !has_fir(a) && !has_fir(b) && inner_delays_of(a) == inner_delays_of(b);
}

}  // namespace ffdn
