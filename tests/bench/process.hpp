// Any stereo effect, as the benchmarks call it.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace ffdn::bench {

using Process = std::function<void(const float* const*, float* const*, std::size_t)>;

template <class Effect>
Process process_of(std::shared_ptr<Effect> effect) {
    return [effect = std::move(effect)](auto inputs, auto outputs, std::size_t frames) {
        effect->process(inputs, outputs, frames);
    };
}

}  // namespace ffdn::bench
