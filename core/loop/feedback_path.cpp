#include "core/loop/feedback_path.hpp"

#include <algorithm>

namespace ffdn {
namespace {

/// The cascade's delay, allpass and elemental stages, without their losses.
Cascade inner_delays_of(const Cascade& cascade) {
    Cascade stages;
    for (const Stage& stage : cascade) {
        if (std::holds_alternative<DelayStage>(stage)) stages.push_back(stage);
        if (const auto* allpass = std::get_if<AllpassStage>(&stage)) {
            stages.emplace_back(AllpassStage{allpass->delays, allpass->gains});
        }
        if (const auto* block = std::get_if<ElementalStage>(&stage)) {
            stages.emplace_back(ElementalStage{block->direction});
        }
    }
    return stages;
}

bool has_fir(const Cascade& cascade) {
    return std::ranges::any_of(
        cascade, [](const Stage& stage) { return std::holds_alternative<FirStage>(stage); });
}

}  // namespace

std::shared_ptr<InnerDelays> make_inner_delays(const Cascade& cascade, BlockSize block_size) {
    auto banks = std::make_shared<InnerDelays>();
    for (const Stage& stage : cascade) {
        if (const auto* delay = std::get_if<DelayStage>(&stage)) {
            banks->emplace_back(delay->samples, block_size);
        } else if (const auto* allpass = std::get_if<AllpassStage>(&stage)) {
            banks->emplace_back(allpass->delays, block_size);
        }
    }
    return banks;
}

bool share_memory(const Cascade& a, const Cascade& b) {
    // An FIR stage keeps its history inside its program.
    return !has_fir(a) && !has_fir(b) && inner_delays_of(a) == inner_delays_of(b);
}

PathRunner::PathRunner(std::size_t lines, BlockSize block_size, ModulationLfo& lfo)
    : buffers_{RowBuffer(lines), RowBuffer(lines)},
      faded_(lines),
      allpass_in_(lines),
      allpass_out_(lines),
      filtered_(lines),
      scratch_{block_size, {}, &lfo, {buffers_[0].rows(), buffers_[1].rows()}} {}

void PathRunner::run(const FeedbackPath& path, Rows lines, Rows input, const Rows& out) noexcept {
    InnerDelays& memory = *path.memory;
    Program& program = *path.program;
    if (program.input_delay) input = program.input_delay->pass(input);
    scratch_.input = program.input_correction.apply(input, scratch_.block_size);
    for (std::size_t k = 0; k < memory.size(); ++k) {
        Link& link = program.links[k];
        memory[k].advance();
        const Rows delayed = link.taps.read(memory[k]);
        program.segments[k].run(lines, link.allpass ? allpass_in_.rows() : memory[k].head(),
                                scratch_);
        if (!link.allpass) {
            lines = link.correction.apply(delayed, scratch_.block_size);
            continue;
        }
        // An allpass may read what it has only just written, so there its losses carry the gains.
        const Rows losses = link.correction.apply(link.allpass->losses.rows(), scratch_.block_size);
        lines = delayed;
        if (link.allpass->has_filters) {
            link.allpass->filters.run(delayed, filtered_.rows(), scratch_);
            lines = filtered_.rows();
        }
        lines = run_allpass(*link.allpass, lines, losses, memory[k].head());
    }
    program.segments.back().run(lines, out, scratch_);
    if (!program.may_correct) return;
    program.result_correction.apply_in_place(out, scratch_.block_size);
    program.advance_corrections(scratch_.block_size);
}

void PathRunner::run_blended(Program& before, Rows lines_before, const FeedbackPath& path,
                             Rows lines, const float* weight, Rows input, Rows out) noexcept {
    InnerDelays& memory = *path.memory;
    Program& program = *path.program;
    const BlockSize block_size = scratch_.block_size;
    input_before_ = before.input_correction.apply(input, block_size);
    input_now_ = program.input_correction.apply(input, block_size);
    for (std::size_t k = 0; k < memory.size(); ++k) {
        auto& loop = program.links[k].allpass;
        auto& loop_before = before.links[k].allpass;
        memory[k].advance();
        blend(before.segments[k], lines_before, program.segments[k], lines,
              loop ? allpass_in_.rows() : memory[k].head(), weight);
        lines = program.links[k].taps.read(memory[k]);
        CorrectionGain& correction = program.links[k].correction;
        CorrectionGain& correction_before = before.links[k].correction;
        if (loop && loop_before) {
            if (loop->has_filters || loop_before->has_filters) {
                blend(loop_before->filters, lines, loop->filters, lines, filtered_.rows(), weight);
                lines = filtered_.rows();
            }
            block_size.kernels->blend(
                correction_before.apply(loop_before->losses.rows(), block_size),
                correction.apply(loop->losses.rows(), block_size), faded_.rows(), weight,
                block_size.frames);
            lines = lines_before = run_allpass(*loop, lines, faded_.rows(), memory[k].head());
        } else {
            lines_before = correction_before.apply(lines, block_size);
            lines = correction.apply(lines, block_size);
        }
    }
    run_both(before.segments.back(), lines_before, program.segments.back(), lines, out);
    before.result_correction.apply_in_place(faded_.rows(), block_size);
    program.result_correction.apply_in_place(out, block_size);
    block_size.kernels->blend(faded_.rows(), out, out, weight, block_size.frames);
    before.advance_corrections(block_size);
    program.advance_corrections(block_size);
}

void PathRunner::run_both(Segment& before, Rows before_in, Segment& now, Rows in,
                          Rows out) noexcept {
    scratch_.input = input_now_;
    now.run(in, out, scratch_);
    scratch_.input = input_before_;
    before.run(before_in, faded_.rows(), scratch_);
}

void PathRunner::blend(Segment& before, Rows before_in, Segment& now, Rows in, Rows out,
                       const float* weight) noexcept {
    run_both(before, before_in, now, in, out);
    scratch_.block_size.kernels->blend(faded_.rows(), out, out, weight, scratch_.block_size.frames);
}

Rows PathRunner::run_allpass(const AllpassLoop& loop, Rows delayed, Rows losses,
                             Rows inner) noexcept {
    const BlockSize block_size = scratch_.block_size;
    for (std::size_t line = 0; line < inner.count; ++line) {
        block_size.kernels->allpass(allpass_in_[line], allpass_out_[line], inner[line],
                                    delayed[line], loop.gains[line], losses[line],
                                    block_size.frames);
    }
    return allpass_out_.rows();
}

}  // namespace ffdn
