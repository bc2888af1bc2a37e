#include "core/loop/segment.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "core/network/validate.hpp"

namespace ffdn {

bool Segment::has_pending_gains() const {
    return std::ranges::any_of(pending_gains_, [](double gain) { return gain != 1; });
}

std::vector<double> Segment::take_gains() {
    return std::exchange(pending_gains_, std::vector<double>(pending_gains_.size(), 1));
}

void Segment::add(const GainStage& stage) {
    for (std::size_t i = 0; i < stage.gains.size(); ++i) pending_gains_[i] *= stage.gains[i];
}

void Segment::add(const MatrixStage& stage) {
    steps_.emplace_back(MatrixProduct(stage.matrix, take_gains()));
}

void Segment::add(const FilterStage& stage) {
    steps_.emplace_back(FilterBank(stage.filters, take_gains()));
}

void Segment::add(const ElementalStage& stage) {
    if (has_pending_gains() || steps_.empty() ||
        !std::holds_alternative<Elementals>(steps_.back())) {
        steps_.emplace_back(Elementals{to_floats(take_gains()), {}, {}});
    }
    auto& step = std::get<Elementals>(steps_.back());
    const float* direction = step.directions.emplace_back(to_floats(stage.direction)).data();
    step.blocks.push_back({direction, static_cast<float>(stage.loss), 0});
}

void Segment::add(FirMatrix fir) {
    if (has_pending_gains()) steps_.emplace_back(Scale{to_floats(take_gains())});
    steps_.emplace_back(std::move(fir));
}

void Segment::add_input(const Matrix& input_gains) {
    const std::size_t lines = input_gains.rows();
    std::vector<Join> joins;
    for (std::size_t line = 0; line < lines; ++line) {
        std::size_t used = 0;
        for (std::size_t input = 0; input < input_gains.columns(); ++input) {
            if (input_gains(line, input) == 0) continue;
            if (used == joins.size()) {
                joins.push_back({to_floats(take_gains()), std::vector<std::size_t>(lines),
                                 std::vector<float>(lines)});
            }
            joins[used].inputs[line] = input;
            joins[used++].weights[line] = static_cast<float>(input_gains(line, input));
        }
    }
    for (Join& join : joins) {
        if (!fuse_with_last_step(join)) steps_.emplace_back(std::move(join));
    }
}

bool Segment::fuse_with_last_step(const Join& join) {
    if (steps_.empty()) return false;
    for (std::size_t line = 0; line < join.inputs.size(); ++line) {
        if (join.gains[line] != 1 || join.inputs[line] != join.inputs[line % 2]) return false;
    }
    const auto alternating = [&] {
        return AlternatingJoin{{join.inputs[0], join.inputs[1]}, join.weights};
    };

    auto* rotate = std::get_if<Rotate>(&steps_.back());
    if (rotate != nullptr && std::ranges::all_of(rotate->join.weights, std::logical_not())) {
        rotate->join = alternating();
        return true;
    }
    const auto* product = std::get_if<MatrixProduct>(&steps_.back());
    if (product == nullptr || product->form() != MatrixProduct::Form::hadamard) return false;
    steps_.back() = MixAndJoin{product->gains(), alternating()};
    return true;
}

void Segment::add_modulation(double depth) {
    const std::size_t lines = pending_gains_.size();
    if (depth == 0 || lines < 2) return;
    if (has_pending_gains()) steps_.emplace_back(Scale{to_floats(take_gains())});
    steps_.emplace_back(Rotate{static_cast<float>(depth), {.weights = std::vector<float>(lines)}});
}

void Segment::finish() {
    if (has_pending_gains() || steps_.empty()) steps_.emplace_back(Scale{to_floats(take_gains())});
    for (std::size_t k = 0; k < steps_.size(); ++k) {
        if (std::holds_alternative<MatrixProduct>(steps_[k]) ||
            std::holds_alternative<MixAndJoin>(steps_[k]) ||
            std::holds_alternative<FirMatrix>(steps_[k])) {
            first_at_output_ = k;
        }
    }
}

void Segment::run_step(const Scale& step, Rows in, Rows out,
                       const SegmentScratch& scratch) noexcept {
    scratch.block_size.kernels->scale(in, out, step.gains.data(), scratch.block_size.frames);
}

void Segment::run_step(const Join& step, Rows in, Rows out,
                       const SegmentScratch& scratch) noexcept {
    std::array<float*, most_lines> added;
    for (std::size_t line = 0; line < in.count; ++line)
        added[line] = scratch.input[step.inputs[line]];
    scratch.block_size.kernels->inject(in, out, step.gains.data(), {added.data(), in.count},
                                       step.weights.data(), scratch.block_size.frames);
}

void Segment::run_step(const MixAndJoin& step, Rows in, Rows out,
                       const SegmentScratch& scratch) noexcept {
    scratch.block_size.kernels->hadamard_joining(
        in, out, step.gains.data(), step.join.of(scratch.input), scratch.block_size.frames);
}

void Segment::run_step(const Rotate& step, Rows in, Rows out,
                       const SegmentScratch& scratch) noexcept {
    scratch.block_size.kernels->rotate(in, out, scratch.lfo->rotations(step.depth),
                                       step.join.of(scratch.input), scratch.block_size.frames);
}

void Segment::run_step(Elementals& step, Rows in, Rows out,
                       const SegmentScratch& scratch) noexcept {
    scratch.block_size.kernels->scale(in, out, step.gains.data(), scratch.block_size.frames);
    scratch.block_size.kernels->elemental(out, step.blocks.data(), step.blocks.size(),
                                          scratch.block_size.frames);
}

// std::visit throws only for a variant that has lost its value, which a finished step can't.
// NOLINTNEXTLINE(bugprone-exception-escape)
void Segment::run(Rows in, Rows out, const SegmentScratch& scratch) noexcept {
    for (std::size_t k = 0; k < steps_.size(); ++k) {
        const Rows to = k >= first_at_output_ ? out : scratch.buffers[k % 2];
        std::visit(
            [&](auto& step) {
                if constexpr (requires { step.run(in, to, scratch.block_size); }) {
                    step.run(in, to, scratch.block_size);
                } else {
                    run_step(step, in, to, scratch);
                }
            },
            steps_[k]);
        in = to;
    }
}

/// Steps without state may come and go, so each one of a kind is matched with the next one there.
template <class Kind>
void Segment::take_state_of_kind(const Segment& other) noexcept {
    auto candidate = other.steps_.begin();
    for (Step& step : steps_) {
        auto* mine = std::get_if<Kind>(&step);
        if (mine == nullptr) continue;
        const Kind* match = nullptr;
        while (match == nullptr && candidate != other.steps_.end()) {
            match = std::get_if<Kind>(&*candidate++);
        }
        if (match != nullptr) mine->take_state(*match);
    }
}

void Segment::Elementals::take_state(const Elementals& other) noexcept {
    for (std::size_t k = 0; k < std::min(blocks.size(), other.blocks.size()); ++k) {
        blocks[k].previous = other.blocks[k].previous;
    }
}

void Segment::take_state(const Segment& other) noexcept {
    take_state_of_kind<FilterBank>(other);
    take_state_of_kind<Elementals>(other);
}

}  // namespace ffdn
