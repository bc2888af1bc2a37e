// A feedback matrix at work: the contents of its inner delays, and the program that runs on them.
// Built off the audio thread, used on it.
#pragma once

#include <memory>
#include <vector>

#include "core/loop/program.hpp"

namespace ffdn {

/// One bank for each link of a program.
using InnerDelays = std::vector<DelayBank>;

/// The audio thread follows these pointers, and never copies or drops one.
struct FeedbackPath {
    std::shared_ptr<InnerDelays> memory;
    std::shared_ptr<Program> program;
};

std::shared_ptr<InnerDelays> make_inner_delays(const Cascade& cascade, BlockSize block_size);

/// Whether a program for one cascade can take over the memory of a program for the other.
bool share_memory(const Cascade& a, const Cascade& b);

/// Runs feedback paths, with the working space that they need.
class PathRunner {
public:
    PathRunner(std::size_t lines, BlockSize block_size, ModulationLfo& lfo);

    /// Takes one block from `lines` through the program, with `input` joining on the way.
    void run(const FeedbackPath& path, Rows lines, Rows input, const Rows& out) noexcept;

    /// The same where one program takes over from another on the same memory. Both run from each
    /// bank to the next, and what they write is blended, so the delays' contents never see a step.
    void run_blended(Program& before, Rows lines_before, const FeedbackPath& path, Rows lines,
                     const float* weight, Rows input, Rows out) noexcept;

private:
    /// Leaves the result of `before` in `faded_`.
    void run_both(Segment& before, Rows before_in, Segment& now, Rows in, Rows out) noexcept;
    void blend(Segment& before, Rows before_in, Segment& now, Rows in, Rows out,
               const float* weight) noexcept;
    Rows run_allpass(const AllpassLoop& loop, Rows delayed, Rows losses, Rows inner) noexcept;

    std::array<RowBuffer, 2> buffers_;
    RowBuffer faded_;
    RowBuffer allpass_in_;
    RowBuffer allpass_out_;
    RowBuffer filtered_;
    /// The input as each program of a crossfade takes it.
    Rows input_before_;
    Rows input_now_;
    SegmentScratch scratch_;
};

}  // namespace ffdn
