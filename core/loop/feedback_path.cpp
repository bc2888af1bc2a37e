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

std::shared_ptr<InnerDelays> make_inner_delays(const Cascade& cascade, Pace pace) {
    auto banks = std::make_shared<InnerDelays>();
    for (const Stage& stage : cascade) {
        if (const auto* delay = std::get_if<DelayStage>(&stage)) {
            banks->emplace_back(delay->samples, pace);
        } else if (const auto* allpass = std::get_if<AllpassStage>(&stage)) {
            banks->emplace_back(allpass->delays, pace);
        }
    }
    return banks;
}

bool share_memory(const Cascade& a, const Cascade& b) {
    // An FIR stage keeps its history inside its program.
    return !has_fir(a) && !has_fir(b) && inner_delays_of(a) == inner_delays_of(b);
}

PathRunner::PathRunner(std::size_t lines, Pace pace, const Cubic* wobble)
    : scratch_{RowBuffer(lines), RowBuffer(lines)},
      faded_(lines),
      allpass_in_(lines),
      allpass_out_(lines),
      filtered_(lines),
      bench_{pace, {}, wobble, {scratch_[0].rows(), scratch_[1].rows()}} {}

void PathRunner::run(const FeedbackPath& path, Rows lines, const Rows& input,
                     const Rows& out) noexcept {
    InnerDelays& memory = *path.memory;
    Program& program = *path.program;
    bench_.input = program.input_delay ? program.input_delay->pass(input) : input;
    bench_.input = program.input_owed.apply(bench_.input, bench_.pace);
    for (std::size_t k = 0; k < memory.size(); ++k) {
        Link& link = program.links[k];
        memory[k].advance();
        const Rows delayed = link.taps.read(memory[k]);
        program.segments[k].run(lines, link.allpass ? allpass_in_.rows() : memory[k].head(),
                                bench_);
        if (!link.allpass) {
            lines = link.owed.apply(delayed, bench_.pace);
            continue;
        }
        // An allpass may read what it has only just written, so there its losses carry the gains.
        const Rows losses = link.owed.apply(link.allpass->losses.rows(), bench_.pace);
        lines = delayed;
        if (link.allpass->has_filters) {
            link.allpass->filters.run(delayed, filtered_.rows(), bench_);
            lines = filtered_.rows();
        }
        lines = run_allpass(*link.allpass, lines, losses, memory[k].head());
    }
    program.segments.back().run(lines, out, bench_);
    if (!program.may_owe) return;
    program.result_owed.apply_in_place(out, bench_.pace);
    program.advance_owed_losses(bench_.pace);
}

void PathRunner::run_blended(Program& before, Rows lines_before, const FeedbackPath& path,
                             Rows lines, const float* weight, Rows input, Rows out) noexcept {
    InnerDelays& memory = *path.memory;
    Program& program = *path.program;
    const Pace pace = bench_.pace;
    input_before_ = before.input_owed.apply(input, pace);
    input_now_ = program.input_owed.apply(input, pace);
    for (std::size_t k = 0; k < memory.size(); ++k) {
        auto& loop = program.links[k].allpass;
        auto& loop_before = before.links[k].allpass;
        memory[k].advance();
        blend(before.segments[k], lines_before, program.segments[k], lines,
              loop ? allpass_in_.rows() : memory[k].head(), weight);
        lines = program.links[k].taps.read(memory[k]);
        OwedLoss& owed = program.links[k].owed;
        OwedLoss& owed_before = before.links[k].owed;
        if (loop && loop_before) {
            if (loop->has_filters || loop_before->has_filters) {
                blend(loop_before->filters, lines, loop->filters, lines, filtered_.rows(), weight);
                lines = filtered_.rows();
            }
            pace.run->blend(owed_before.apply(loop_before->losses.rows(), pace),
                            owed.apply(loop->losses.rows(), pace), faded_.rows(), weight,
                            pace.frames);
            lines = lines_before = run_allpass(*loop, lines, faded_.rows(), memory[k].head());
        } else {
            lines_before = owed_before.apply(lines, pace);
            lines = owed.apply(lines, pace);
        }
    }
    run_both(before.segments.back(), lines_before, program.segments.back(), lines, out);
    before.result_owed.apply_in_place(faded_.rows(), pace);
    program.result_owed.apply_in_place(out, pace);
    pace.run->blend(faded_.rows(), out, out, weight, pace.frames);
    before.advance_owed_losses(pace);
    program.advance_owed_losses(pace);
}

void PathRunner::run_both(Segment& before, Rows before_in, Segment& now, Rows in,
                          Rows out) noexcept {
    bench_.input = input_now_;
    now.run(in, out, bench_);
    bench_.input = input_before_;
    before.run(before_in, faded_.rows(), bench_);
}

void PathRunner::blend(Segment& before, Rows before_in, Segment& now, Rows in, Rows out,
                       const float* weight) noexcept {
    run_both(before, before_in, now, in, out);
    bench_.pace.run->blend(faded_.rows(), out, out, weight, bench_.pace.frames);
}

Rows PathRunner::run_allpass(const AllpassLoop& loop, Rows delayed, Rows losses,
                             Rows inner) noexcept {
    const Pace pace = bench_.pace;
    for (std::size_t line = 0; line < inner.count; ++line) {
        pace.run->allpass(allpass_in_[line], allpass_out_[line], inner[line], delayed[line],
                          loop.gains[line], losses[line], pace.frames);
    }
    return allpass_out_.rows();
}

}  // namespace ffdn
