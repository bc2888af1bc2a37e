// Delay lines that kernels read and write in place. Built off the audio thread, used on it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/dsp/kernels.hpp"

namespace ffdn {

/// The lines chase each other round one ring, so a whole block of any of them is contiguous.
class DelayBank {
public:
    DelayBank(std::span<const int> longest_delays, BlockSize block_size);

    /// Where this block goes.
    [[nodiscard]] Rows head() noexcept { return {heads_.data(), lines_}; }

    void write(Rows in) noexcept { copy(in, head(), block_size_.frames); }

    /// Moves on to the next block.
    void advance() noexcept {
        if (heads_[next_at_seam_] == ring() + size_ - block_size_.frames) mirror_end();
        locate(laps_, heads_);
    }

private:
    friend class Taps;

    float* ring() noexcept { return samples_.data() + most_frames; }
    void mirror_end() noexcept;
    void locate(const std::vector<std::intptr_t>& delays, std::vector<float*>& places) noexcept {
        block_size_.kernels->locate(heads_.data(), delays.data(), places.data(), lines_,
                                    ring() + 1 - block_size_.frames,
                                    static_cast<std::intptr_t>(size_ * sizeof(float)));
    }

    BlockSize block_size_;
    std::size_t lines_;
    std::size_t size_;
    /// Before the ring stands a copy of its end, for the blocks that are read across the seam.
    AlignedFloats samples_;
    std::vector<float*> heads_;
    /// One block short of a whole lap back is one block on.
    std::vector<std::intptr_t> laps_;
    /// The line whose head will be the next to write the ring's last block.
    std::size_t next_at_seam_;
};

/// One place to read on each line of a bank. A delay shorter than the block reads what has just
/// been written to the head.
class Taps {
public:
    explicit Taps(std::span<const int> delays);

    /// The block that was at the head this long ago.
    [[nodiscard]] Rows read(DelayBank& bank) noexcept {
        if (head_seen_ != bank.heads_[0]) bank.locate(delay_bytes_, places_);
        head_seen_ = bank.heads_[0];
        return {places_.data(), lines_};
    }

private:
    std::size_t lines_;
    std::vector<std::intptr_t> delay_bytes_;
    std::vector<float*> places_;
    const float* head_seen_ = nullptr;
};

/// A bank with one fixed tap on each line.
class DelayLines {
public:
    DelayLines(std::span<const int> delays, BlockSize block_size)
        : bank_(delays, block_size), taps_(delays) {}

    /// Takes a block, and gives the delayed one, which lasts until the next call.
    [[nodiscard]] Rows pass(Rows in) noexcept;

private:
    DelayBank bank_;
    Taps taps_;
};

}  // namespace ffdn
