// The stages between one bank of delays and the next. Built off the audio thread, used on it.
#pragma once

#include <span>
#include <variant>
#include <vector>

#include "core/dsp/filter_bank.hpp"
#include "core/dsp/fir_matrix.hpp"
#include "core/dsp/matrix_product.hpp"
#include "core/network/network.hpp"

namespace ffdn {

/// What a segment needs from the tank that runs it.
struct SegmentScratch {
    BlockSize block_size;
    /// The network's input for this block.
    Rows input;
    /// The modulation of each pair of lines for this block, from −1 to 1.
    const Cubic* lfo;
    std::array<Rows, 2> buffers;
};

/// Gains cost nothing: each is folded into the step that follows it.
class Segment {
public:
    explicit Segment(std::size_t lines) : pending_gains_(lines, 1) {}

    void add(const GainStage& stage);
    void add(const MatrixStage& stage);
    void add(const FilterStage& stage);
    void add(const ElementalStage& stage);
    void add(FirMatrix fir);
    void add_input(const Matrix& input_gains);
    void add_modulation(double depth);
    /// Call once, after the last `add`.
    void finish();

    /// Leaves `in` as it is.
    void run(Rows in, Rows out, const SegmentScratch& scratch) noexcept;

    /// Carries on from where another segment's filters stand, as far as the two are alike.
    void take_state(const Segment& other) noexcept;

private:
    struct Scale {
        std::vector<float> gains;
    };
    /// Adds at most one input to each line.
    struct Join {
        std::vector<float> gains;
        std::vector<std::size_t> inputs;
        std::vector<float> weights;
    };
    /// A Hadamard matrix and a Join in which two inputs take turns, as in every generated network.
    struct MixAndJoin {
        std::vector<float> gains;
        std::array<std::size_t, 2> inputs;
        std::vector<float> weights;
    };
    struct Rotate {
        std::vector<float> gains;
        float depth;
    };
    struct Elementals {
        std::vector<float> gains;
        std::vector<std::vector<float>> directions;
        std::vector<ElementalBlock> blocks;

        void take_state(const Elementals& other) noexcept;
    };
    using Step = std::variant<Scale, Join, MixAndJoin, Rotate, Elementals, MatrixProduct,
                              FilterBank, FirMatrix>;

    static void run_step(const Scale& step, Rows in, Rows out,
                         const SegmentScratch& scratch) noexcept;
    static void run_step(const Join& step, Rows in, Rows out,
                         const SegmentScratch& scratch) noexcept;
    static void run_step(const MixAndJoin& step, Rows in, Rows out,
                         const SegmentScratch& scratch) noexcept;
    static void run_step(const Rotate& step, Rows in, Rows out,
                         const SegmentScratch& scratch) noexcept;
    static void run_step(Elementals& step, Rows in, Rows out,
                         const SegmentScratch& scratch) noexcept;

    template <class Kind>
    void take_state_of_kind(const Segment& other) noexcept;

    [[nodiscard]] bool fuse_with_last_step(const Join& join);
    [[nodiscard]] bool has_pending_gains() const;
    std::vector<double> take_gains();

    std::vector<double> pending_gains_;
    std::vector<Step> steps_;
    /// The steps after this one work in place.
    std::size_t first_at_output_ = 0;
};

}  // namespace ffdn
