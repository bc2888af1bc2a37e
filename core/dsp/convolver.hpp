// A matrix of impulse responses by partitioned fast convolution: the inputs are transformed, mixed
// in the frequency domain and transformed back. Schlecht and Habets 2020, section III-G.
// Built off the audio thread, used on it.
#pragma once

#include <span>
#include <vector>

#include "core/dsp/fft.hpp"

namespace ffdn {

class Convolver {
public:
    struct Path {
        std::size_t input = 0;
        std::size_t output = 0;
        std::span<const float> response;
    };

    /// A partition has to gather before the work on it can start.
    static constexpr std::size_t least_latency(std::size_t partition, std::size_t block) {
        return partition - block;
    }
    /// With this much, that work is spread evenly over the time in which the next one gathers.
    static constexpr std::size_t most_latency(std::size_t partition, std::size_t block) {
        return 2 * least_latency(partition, block);
    }

    /// `channels` counts the inputs, and the outputs. `partition` is a power of two, at least
    /// a block. `latency` is a whole number of blocks, within the two bounds above.
    Convolver(std::span<const Path> paths, std::size_t channels, std::size_t partition,
              std::size_t latency, BlockSize block_size);

    /// Adds the result to `out`.
    void run(Rows in, Rows out) noexcept;

private:
    /// One partition of one response, and how many partitions ago its input came.
    struct Term {
        std::size_t input;
        std::size_t age;
    };
    struct Task {
        enum class Kind : std::uint8_t { transform_input, add_terms, transform_output };
        Kind kind;
        std::size_t channel;
        std::size_t first_term = 0;
        std::size_t terms = 0;
        /// The block in which it is done, counted from that which completed the partition.
        std::size_t due = 0;
    };

    void plan_output(std::span<const Path> paths, std::size_t output);
    void schedule_tasks();
    void do_task(const Task& task) noexcept;

    float* spectrum(AlignedFloats& spectra, std::size_t index) const noexcept {
        // With whole powers of two between them, the spectra would all want the same cache lines.
        return spectra.data() + index * (2 * partition_ + widest_vector);
    }
    /// The slot that lies so many on from that of the newest whole partition.
    float* input_spectrum(std::size_t input, std::size_t slots_on) noexcept {
        const std::size_t slot = newest_ + slots_on;
        return spectrum(inputs_, input * slots_ + (slot < slots_ ? slot : slot - slots_));
    }

    BlockSize block_size_;
    std::size_t channels_;
    std::size_t partition_;
    std::size_t work_blocks_;
    std::size_t slots_;
    Fft fft_;

    std::vector<Term> terms_;
    std::vector<Task> tasks_;
    /// One for each term.
    AlignedFloats filters_;
    /// A ring of slots for each input. The two after the newest gather samples.
    AlignedFloats inputs_;
    /// Two for each output: one is played while the other is worked on.
    AlignedFloats outputs_;

    std::size_t newest_ = 0;
    std::size_t gathered_ = 0;
    std::size_t blocks_worked_;
    std::size_t next_task_;
    std::size_t playing_ = 0;
    std::size_t played_ = 0;
};

}  // namespace ffdn
