#include "core/dsp/fir_matrix.hpp"

#include <algorithm>
#include <cmath>

namespace ffdn {

FirMatrix::Split FirMatrix::cheapest_split(const FirStage& stage, std::size_t spare_samples,
                                           std::size_t block) {
    const std::size_t length = stage.taps.size();
    const auto lines = static_cast<double>(stage.taps.front().rows());
    // Longer partitions would make one transform too large a piece of a callback's time.
    constexpr std::size_t longest_partition = 1024;
    // Costs are per sample and matrix entry, in direct taps.
    Split best{length, 0, 0};
    auto least_cost = static_cast<double>(length);
    for (std::size_t partition = most_frames; partition <= longest_partition; partition *= 2) {
        const std::size_t needed = Convolver::most_latency(partition, block);
        const std::size_t latency = std::min(needed, spare_samples);
        const std::size_t direct_taps = needed - latency;
        if (direct_taps >= length) continue;
        const std::size_t partitions = round_up(length - direct_taps, partition) / partition;
        const double cost =
            static_cast<double>(direct_taps + 5 * partitions) + 12 * std::log2(partition) / lines;
        if (cost < least_cost) {
            least_cost = cost;
            best = {direct_taps, partition, latency};
        }
    }
    return best;
}

FirMatrix::FirMatrix(const FirStage& stage, std::size_t spare_samples, BlockSize block_size)
    : split_(cheapest_split(stage, spare_samples, block_size.frames)),
      ring_(round_up(split_.latency + split_.direct_taps, most_frames) + most_frames),
      history_(stage.taps.front().rows() * 2 * ring_),
      taps_(stage.taps.front().rows()) {
    for (std::size_t output = 0; output < taps_.size(); ++output) {
        for (std::size_t input = 0; input < taps_.size(); ++input) {
            for (std::size_t n = 0; n < split_.direct_taps; ++n) {
                const auto gain = static_cast<float>(stage.taps[n](output, input));
                const std::size_t offset = (2 * input + 1) * ring_ - split_.latency - n;
                if (gain != 0) taps_[output].push_back({static_cast<std::int32_t>(offset), gain});
            }
        }
    }
    if (split_.partition > 0) convolve_the_rest(stage, block_size);
}

void FirMatrix::convolve_the_rest(const FirStage& stage, BlockSize block_size) {
    const std::size_t lines = taps_.size();
    const std::span rest = std::span(stage.taps).subspan(split_.direct_taps);
    std::vector<std::vector<float>> responses(lines * lines);
    std::vector<Convolver::Path> paths;
    for (std::size_t entry = 0; entry < responses.size(); ++entry) {
        for (const Matrix& tap : rest) {
            responses[entry].push_back(static_cast<float>(tap.values()[entry]));
        }
        paths.push_back({entry % lines, entry / lines, responses[entry]});
    }
    convolver_ = std::make_unique<Convolver>(paths, lines, split_.partition,
                                             split_.latency + split_.direct_taps, block_size);
}

void FirMatrix::run(Rows in, Rows out, BlockSize block_size) noexcept {
    float* now = history_.data() + position_;
    for (std::size_t line = 0; split_.direct_taps > 0 && line < in.count; ++line) {
        std::copy_n(in[line], block_size.frames, now + 2 * line * ring_);
        std::copy_n(in[line], block_size.frames, now + (2 * line + 1) * ring_);
    }
    for (std::size_t line = 0; line < out.count; ++line) {
        block_size.kernels->fir(now, taps_[line].data(), taps_[line].size(), out[line],
                                block_size.frames);
    }
    position_ = (position_ + block_size.frames) % ring_;
    if (convolver_) convolver_->run(in, out);
}

}  // namespace ffdn
