#include "core/engine/feedback_path.hpp"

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
    for (std::size_t k = 0; k < memory.size(); ++k) {
        Link& link = program.links[k];
        memory[k].advance();
        const Rows delayed = link.taps.read(memory[k]);
        program.segments[k].run(lines, link.allpass ? allpass_in_.rows() : memory[k].head(),
                                bench_);
        lines = delayed;
        if (!link.allpass) continue;
        if (link.allpass->has_filters) {
            link.allpass->filters.run(delayed, filtered_.rows(), bench_);
            lines = filtered_.rows();
        }
        lines = run_allpass(*link.allpass, lines, link.allpass->losses.rows(), memory[k].head());
    }
    program.segments.back().run(lines, out, bench_);
}

void PathRunner::run_blended(Program& before, Rows lines_before, const FeedbackPath& path,
                             Rows lines, const float* weight, Rows input, Rows out) noexcept {
    InnerDelays& memory = *path.memory;
    Program& program = *path.program;
    bench_.input = input;
    for (std::size_t k = 0; k < memory.size(); ++k) {
        auto& loop = program.links[k].allpass;
        auto& loop_before = before.links[k].allpass;
        memory[k].advance();
        blend(before.segments[k], lines_before, program.segments[k], lines,
              loop ? allpass_in_.rows() : memory[k].head(), weight);
        lines = program.links[k].taps.read(memory[k]);
        if (loop && loop_before) {
            if (loop->has_filters || loop_before->has_filters) {
                blend(loop_before->filters, lines, loop->filters, lines, filtered_.rows(), weight);
                lines = filtered_.rows();
            }
            bench_.pace.run->blend(loop_before->losses.rows(), loop->losses.rows(), faded_.rows(),
                                   weight, bench_.pace.frames);
            lines = run_allpass(*loop, lines, faded_.rows(), memory[k].head());
        }
        lines_before = lines;
    }
    blend(before.segments.back(), lines_before, program.segments.back(), lines, out, weight);
}

void PathRunner::blend(Segment& before, Rows before_in, Segment& now, Rows in, Rows out,
                       const float* weight) noexcept {
    now.run(in, out, bench_);
    before.run(before_in, faded_.rows(), bench_);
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
