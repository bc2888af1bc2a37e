// An FIR matrix by partitioned fast convolution: the lines are transformed, mixed in the frequency
// domain and transformed back. Schlecht and Habets 2020, section III-G.
// Built off the audio thread, used on it.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/dsp/kernels.hpp"
#include "core/network/matrix.hpp"

namespace ffdn {

/// One partition's time passes while its input gathers and another while the work on it is done a
/// little at a time, so the output is two partitions late.
class Convolver {
public:
    /// `partition` is a power of two, at least the longest block.
    Convolver(std::span<const Matrix> taps, std::size_t partition, BlockSize block_size);
    ~Convolver();
    Convolver(const Convolver&) = delete;
    Convolver& operator=(const Convolver&) = delete;

    /// Adds the result to `out`.
    void run(Rows in, Rows out) noexcept;

private:
    struct Transform;

    void do_task(std::size_t task) noexcept;
    void transform_inputs(std::size_t line) noexcept;
    void mix(std::size_t line, std::size_t age) noexcept;
    void transform_outputs(std::size_t line) noexcept;

    /// A spectrum is `bins_` real parts and then as many imaginary ones.
    float* spectrum(AlignedFloats& spectra, std::size_t index) const noexcept {
        return spectra.data() + index * 2 * bins_;
    }
    float* gathered(std::size_t line, std::size_t age) noexcept;
    float* finished(std::size_t line, std::size_t age) noexcept;

    BlockSize block_size_;
    std::size_t lines_;
    std::size_t partition_;
    std::size_t partitions_;
    std::size_t bins_;
    std::unique_ptr<Transform> transform_;

    /// By output, partition and input.
    AlignedFloats filter_spectra_;
    /// A ring of partitions, each by line.
    AlignedFloats input_spectra_;
    AlignedFloats output_spectra_;
    /// Three partitions of input and two of output for each line, used in turn.
    AlignedFloats inputs_;
    AlignedFloats outputs_;

    /// The block of a partition's time by which each task is to be done.
    std::vector<std::size_t> due_;
    std::size_t next_task_ = 0;
    std::size_t position_ = 0;
    /// Counts partitions, modulo the lengths of all three rings.
    std::size_t turn_ = 0;
};

}  // namespace ffdn
