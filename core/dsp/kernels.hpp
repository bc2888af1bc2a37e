// The engine's vectorised inner loops, compiled once for each instruction set. For the audio
// thread.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/dsp/rows.hpp"

namespace ffdn {

/// One biquad for each of up to 16 lines, in delta form, which keeps low corners precise in float:
/// y = b0·x + c1·s1 + c2·s2, then at once s2 += k·s1 and s1 = r·s1 + x − s2.
struct alignas(widest_vector * sizeof(float)) Section {
    using Lanes = std::array<float, widest_vector>;
    Lanes b0, c1, c2, r, k;
    Lanes s1, s2;
};

/// A filter and then a gain for each row.
struct Biquads {
    /// `depth` of them for each group of 16 rows.
    Section* sections;
    std::size_t depth;
    /// Padded to whole groups.
    const float* gains;
    /// Whether every b0 is 1, which saves a multiplication.
    bool are_monic;
};

/// A filter over a step of eight samples, as a matrix. Its inputs are the samples and then the
/// states, and its outputs are the results and then the next states.
struct alignas(widest_vector * sizeof(float)) StateSpace {
    static constexpr std::size_t order = 4;
    static constexpr std::size_t step = 8;
    static constexpr std::size_t size = step + order;
    using State = std::array<float, order>;
    /// One input's weights on four outputs. They stand twice, to serve two rows at once.
    using Weights = std::array<float, 8>;

    std::array<std::array<Weights, size / 4>, size> columns;
};

/// I − vvᵀ + loss·z⁻¹vvᵀ.
struct ElementalBlock {
    const float* direction;
    float loss;
    /// vᵀx at the previous sample.
    float previous;
};

/// One signal for the even lines and one for the odd, with a weight for each line.
struct Joining {
    std::array<const float*, 2> inputs;
    const float* weights;
};

struct FirTap {
    /// Where the tap's input lies, relative to the start of the history.
    std::int32_t offset;
    float gain;
};

/// Delay lines of one length, each followed by `most_frames` of padding.
struct Rings {
    const float* samples;
    std::int32_t length;
    /// Where the newest block lies.
    std::int32_t position;
};

/// Places to read in some Rings, with gains for two outputs. All but the gains are padded to a
/// multiple of `widest_vector`.
struct RingTaps {
    std::vector<std::array<float, 2>> gains;
    std::vector<std::int32_t> rings;
    std::vector<std::int32_t> delays;
    /// For the kernel's own use.
    std::vector<std::int32_t> offsets;
};

/// Biquads side by side on one input, whose outputs add up. They have the form of a Section.
struct alignas(widest_vector * sizeof(float)) ParallelSections {
    static constexpr std::size_t count = 32;
    using Lanes = std::array<float, count>;
    struct alignas(widest_vector * sizeof(float)) State {
        Lanes s1, s2;
    };

    Lanes c1, c2, r, k;
    /// All the b0 together.
    float direct;
};

struct SpectrumProduct {
    const float* first;
    const float* second;
};

/// The side of the squares that a transform is transposed in. One must fit in the shortest.
constexpr std::size_t fft_tile_size(std::size_t lanes, std::size_t points) {
    return lanes * lanes <= points ? lanes : lanes / 2;
}

/// start + slope·n + bend·n², at frame n of a block.
struct Parabola {
    float start, slope, bend;
};

/// Through the values at a block's start, middle and end. `per_frame` is 1 over its length.
constexpr Parabola parabola_through(float start, float middle, float end, float per_frame) {
    const float bend = 2 * ((end - middle) - (middle - start));
    return {start, (end - start - bend) * per_frame, bend * (per_frame * per_frame)};
}

/// The angle by which two lines turn into each other, over one block.
struct Rotation {
    Parabola half_tangent;
    Parabola sine;
};

/// Where a kernel takes Rows, `frames` is a multiple of `lanes` and the output is apart from the
/// input unless it says otherwise. The other kernels take any length.
struct Kernels {
    std::size_t lanes;

    /// out = F·diag(gains)·in for a fixed F: Sylvester's matrix of ±1, or I − 2/N.
    void (*hadamard)(Rows in, Rows out, const float* gains, std::size_t frames);
    void (*householder)(Rows in, Rows out, const float* gains, std::size_t frames);
    /// `hadamard`, and then the input joins, in one pass.
    void (*hadamard_joining)(Rows in, Rows out, const float* gains, const Joining& joining,
                             std::size_t frames);
    /// As `hadamard`, for F = [A B; B A], given (A + B)/2 and then (A − B)/2. For 8, 16 or 32
    /// lines.
    void (*circulant)(Rows in, Rows out, const float* gains, const float* halves,
                      std::size_t frames);
    /// Any matrix, by rows.
    void (*dense)(Rows in, Rows out, const float* matrix, std::size_t frames);
    /// In place.
    void (*elemental)(Rows rows, ElementalBlock* blocks, std::size_t count, std::size_t frames);
    /// Turns rows i and i + N/2 by rotations[i], and then the input joins. May work in place.
    void (*rotate)(Rows in, Rows out, const Rotation* rotations, const Joining& joining,
                   std::size_t frames);
    /// Turns two rows into each other, in place. Unlike `rotate`, it can go all the way round.
    void (*turn)(float* first, float* second, Parabola cosine, Parabola sine, std::size_t frames);

    /// May work in place.
    void (*filter)(Rows in, Rows out, const Biquads& biquads, std::size_t frames);
    /// The same filter on every row, each with its own state. `frames` is whole steps. May work in
    /// place.
    void (*state_space)(Rows in, Rows out, const StateSpace& system, StateSpace::State* states,
                        std::size_t frames);
    /// With d = loss·delayed: inner = in − gain·d and out = gain·inner + d. `delayed` may trail
    /// `inner` by as little as one sample. The loss is a row, so that it can glide.
    void (*allpass)(const float* in, float* out, float* inner, const float* delayed, float gain,
                    const float* loss, std::size_t frames);
    void (*fir)(const float* history, const FirTap* taps, std::size_t count, float* out,
                std::size_t frames);
    /// Two outputs, which share their taps.
    void (*sparse_fir)(const Rings& rings, RingTaps& taps, float* const* out, std::size_t frames);
    /// In place.
    void (*parallel_filter)(float* row, const ParallelSections& sections,
                            ParallelSections::State& state, std::size_t frames);

    /// As Fft describes them.
    void (*fft)(float* values, const float* twiddles, std::size_t points);
    void (*inverse_fft)(float* values, const float* twiddles, std::size_t points);
    /// Adds them all to `sum`. A spectrum is `bins` real parts and then the imaginary ones.
    void (*add_products)(const SpectrumProduct* products, std::size_t count, float* sum,
                         std::size_t bins);

    /// Row by row, and each may work in place: out = gains·in; out = gains·in + weights·added;
    /// out = weight·in; out += in; out = from + weight·(to − from).
    void (*scale)(Rows in, Rows out, const float* gains, std::size_t frames);
    void (*inject)(Rows in, Rows out, const float* gains, Rows added, const float* weights,
                   std::size_t frames);
    void (*envelope)(Rows in, Rows out, const float* weight, std::size_t frames);
    void (*add)(Rows in, Rows out, std::size_t frames);
    void (*blend)(Rows from, Rows to, Rows out, const float* weight, std::size_t frames);

    /// places = heads − delays, plus a `lap` for those before `first`. Delays and the lap are in
    /// bytes, and the arrays are padded to a multiple of `widest_vector`. May work in place.
    void (*locate)(float* const* heads, const std::intptr_t* delays, float** places,
                   std::size_t count, const float* first, std::intptr_t lap);

    /// Copies with NaN and infinity as 0 and the rest held within ±limit, and returns the peak.
    /// May work in place.
    float (*copy_within)(const float* in, float* out, float limit, std::size_t frames);
    /// The largest magnitude, or NaN if there is one.
    float (*peak)(Rows rows, std::size_t frames);
    /// The sum of the squares.
    float (*energy)(Rows rows, std::size_t frames);
    /// out = gain·in + added. `added` may be `out`.
    void (*multiply_add)(const float* in, const float* gain, const float* added, float* out,
                         std::size_t frames);
};

/// The kernels of `instruction_set()`, or scalar ones if its vectors are longer than the block.
/// Not for the audio thread.
const Kernels& kernels_for(std::size_t frames);

/// How an engine cuts up time, and the loops that it does it with.
struct BlockSize {
    explicit BlockSize(std::size_t block_frames)
        : frames(block_frames), kernels(&kernels_for(frames)) {}

    /// A power of two up to `most_frames`.
    std::size_t frames;
    const Kernels* kernels;
};

/// Either may be empty. A sum that was empty becomes `part` itself, and is then added to in place.
inline void add_to(Rows& sum, Rows part, BlockSize block_size) noexcept {
    if (sum.is_empty()) {
        sum = part;
    } else {
        block_size.kernels->add(part, sum, block_size.frames);
    }
}

/// `copy_within` on a block of rows, in place.
inline float hold_within(Rows rows, float limit, BlockSize block_size) noexcept {
    float peak = block_size.kernels->peak(rows, block_size.frames);
    if (peak <= limit) return peak;
    peak = 0;
    for (std::size_t row = 0; row < rows.count; ++row) {
        peak = std::max(
            peak, block_size.kernels->copy_within(rows[row], rows[row], limit, block_size.frames));
    }
    return peak;
}

}  // namespace ffdn
