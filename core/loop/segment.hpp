// The stages between one bank of delays and the next. Built off the audio thread, used on it.
#pragma once

#include <variant>
#include <vector>

#include "core/dsp/filter_bank.hpp"
#include "core/dsp/fir_matrix.hpp"
#include "core/dsp/matrix_product.hpp"
#include "core/dsp/modulation_lfo.hpp"
#include "core/network/network.hpp"

namespace ffdn {

/// What a segment needs from the tank that runs it.
struct SegmentScratch {
    BlockSize block_size;
    /// The network's input for this block.
    Rows input;
    ModulationLfo* lfo;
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
    /// A Join in which two inputs take turns at the lines, as in every generated network. It is
    /// done in the pass of the step before.
    struct AlternatingJoin {
        std::array<std::size_t, 2> inputs{};
        std::vector<float> weights;

        [[nodiscard]] Joining of(Rows input) const noexcept {
            return {{input[inputs[0]], input[inputs[1]]}, weights.data()};
        }
    };
    /// A Hadamard matrix first.
    struct MixAndJoin {
        std::vector<float> gains;
        AlternatingJoin join;
    };
    struct Rotate {
        float depth;
        AlternatingJoin join;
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
