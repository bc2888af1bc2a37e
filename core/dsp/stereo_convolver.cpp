#include "core/dsp/stereo_convolver.hpp"

#include <algorithm>

namespace ffdn {
namespace {

constexpr std::size_t long_partition = 512;

/// The taps from `first` on, which are late by just as much as the partition needs.
Convolver part_of(const StereoResponse& response, std::size_t first, std::size_t count,
                  std::size_t partition, BlockSize block_size) {
    std::vector<Convolver::Path> paths;
    for (std::size_t input = 0; input < 2; ++input) {
        for (std::size_t output = 0; output < 2; ++output) {
            const std::span taps(response[input][output]);
            if (taps.size() <= first) continue;
            paths.push_back(
                {input, output, taps.subspan(first, std::min(count, taps.size() - first))});
        }
    }
    return {paths, 2, partition, first, block_size};
}

}  // namespace

StereoConvolver::StereoConvolver(const StereoResponse& response, BlockSize block_size)
    : frames_(block_size.frames),
      head_(part_of(response, 0, Convolver::least_latency(long_partition, frames_), frames_,
                    block_size)),
      rest_(part_of(response, Convolver::least_latency(long_partition, frames_),
                    std::dynamic_extent, long_partition, block_size)) {}

void StereoConvolver::run(Rows in, Rows out) noexcept {
    clear(out, frames_);
    head_.run(in, out);
    rest_.run(in, out);
}

}  // namespace ffdn
