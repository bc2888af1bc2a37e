#include "core/api/network_player.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/dsp/denormals.hpp"
#include "core/loop/tank.hpp"
#include "core/network/validate.hpp"

namespace ffdn {

struct NetworkPlayer::Parts {
    Parts(const Network& network, BlockSize block)
        : block_size(block),
          tank(network, network.delays, block_size),
          path{make_inner_delays(network.feedback, block_size),
               std::make_shared<Program>(network, block_size)},
          direct_gains(to_floats(network.direct_gains.values())),
          input(network.inputs()),
          output(network.outputs()) {}

    BlockSize block_size;
    Tank tank;
    FeedbackPath path;
    std::vector<float> direct_gains;
    RowBuffer input;
    RowBuffer output;
    std::size_t position = 0;
};

NetworkPlayer::NetworkPlayer(const Network& network) {
    if (const auto fault = find_fault(network)) throw std::invalid_argument(fault->cause);
    parts_ = std::make_unique<Parts>(network, block_size_for(network));
}

NetworkPlayer::~NetworkPlayer() = default;

void NetworkPlayer::process(const float* const* inputs, float* const* outputs,
                            std::size_t frames) noexcept {
    const FlushDenormals flush;
    Parts& parts = *parts_;
    const Rows input = parts.input.rows();
    const Rows output = parts.output.rows();
    for (std::size_t done = 0; done < frames;) {
        const std::size_t count = std::min(frames - done, parts.block_size.frames - parts.position);
        for (std::size_t i = 0; i < input.count; ++i) {
            std::copy_n(inputs[i] + done, count, input[i] + parts.position);
        }
        for (std::size_t o = 0; o < output.count; ++o) {
            float* out = outputs[o] + done;
            std::copy_n(output[o] + parts.position, count, out);
            for (std::size_t i = 0; i < input.count; ++i) {
                const float gain = parts.direct_gains[o * input.count + i];
                if (gain == 0) continue;
                for (std::size_t n = 0; n < count; ++n) out[n] += gain * inputs[i][done + n];
            }
        }
        done += count;
        parts.position += count;
        if (parts.position == parts.block_size.frames) {
            parts.position = 0;
            parts.tank.step(parts.path, input, output);
        }
    }
}

}  // namespace ffdn
