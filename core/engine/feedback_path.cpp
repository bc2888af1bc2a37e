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

void PathRunner::run(InnerDelays& memory, const Source& before, const Source& now, Fade fade,
                     Rows input, Rows out) noexcept {
    Program& program = *now.program;
    Rows before_in = before.lines;
    Rows in = now.lines;
    fade_ = fade;
    bench_.input = program.input_delay ? program.input_delay->pass(input) : input;
    const auto run_to = [&](std::size_t k, Rows to) {
        run_segment(before.program != nullptr ? &before.program->segments[k] : nullptr, before_in,
                    program.segments[k], in, to);
    };

    for (std::size_t k = 0; k < memory.size(); ++k) {
        Link& link = program.links[k];
        run_to(k, link.allpass ? allpass_in_.rows() : memory[k].head());
        in = link.taps.read(memory[k]);
        if (link.allpass) {
            AllpassLoop* loop_before = nullptr;
            if (before.program != nullptr) {
                if (auto& loop = before.program->links[k].allpass) loop_before = &*loop;
            }
            in = run_allpass(loop_before, *link.allpass, in, memory[k].head());
        }
        before_in = in;
    }
    run_to(memory.size(), out);
    for (DelayBank& bank : memory) bank.advance();
}

void PathRunner::run_segment(Segment* before, Rows before_in, Segment& now, Rows in,
                             Rows out) noexcept {
    now.run(in, out, bench_);
    if (before == nullptr) return;
    before->run(before_in, faded_.rows(), bench_);
    bench_.pace.run->blend(faded_.rows(), out, out, fade_.in, bench_.pace.frames);
}

Rows PathRunner::run_allpass(AllpassLoop* before, AllpassLoop& now, Rows delayed,
                             Rows inner) noexcept {
    const Pace pace = bench_.pace;
    if (now.has_filters || (before != nullptr && before->has_filters)) {
        run_segment(before != nullptr ? &before->filters : nullptr, delayed, now.filters, delayed,
                    filtered_.rows());
        delayed = filtered_.rows();
    }
    Rows losses = now.losses.rows();
    if (before != nullptr) {
        pace.run->blend(before->losses.rows(), losses, faded_.rows(), fade_.in, pace.frames);
        losses = faded_.rows();
    }
    for (std::size_t line = 0; line < inner.count; ++line) {
        pace.run->allpass(allpass_in_[line], allpass_out_[line], inner[line], delayed[line],
                          now.gains[line], losses[line], pace.frames);
    }
    return allpass_out_.rows();
}

}  // namespace ffdn
