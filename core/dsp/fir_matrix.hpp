// A general FIR matrix: its head runs directly and the rest by fast convolution.
// Built off the audio thread, used on it.
#pragma once

#include <memory>
#include <vector>

#include "core/dsp/convolver.hpp"
#include "core/network/network.hpp"

namespace ffdn {

class FirMatrix {
public:
    /// Splits the taps in the cheapest way whose output is at most `spare_samples` late.
    FirMatrix(const FirStage& stage, std::size_t spare_samples, BlockSize block_size);

    [[nodiscard]] std::size_t latency() const { return split_.latency; }
    [[nodiscard]] std::size_t direct_taps() const { return split_.direct_taps; }

    void run(Rows in, Rows out, BlockSize block_size) noexcept;

private:
    struct Split {
        std::size_t direct_taps;
        std::size_t partition;
        std::size_t latency;
    };
    static Split cheapest_split(const FirStage& stage, std::size_t spare_samples,
                                std::size_t block);
    void convolve_the_rest(const FirStage& stage, BlockSize block_size);

    Split split_;
    /// Each line's history is a ring of this length, written twice over so that no read wraps.
    std::size_t ring_;
    AlignedFloats history_;
    std::size_t position_ = 0;
    /// The direct taps that aren't zero, for each output.
    std::vector<std::vector<FirTap>> taps_;
    std::unique_ptr<Convolver> convolver_;
};

}  // namespace ffdn
