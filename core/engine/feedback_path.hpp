// A feedback matrix at work: the contents of its inner delays, and the program that runs on them.
// Built off the audio thread, used on it.
#pragma once

#include <memory>
#include <vector>

#include "core/engine/fade.hpp"
#include "core/engine/program.hpp"

namespace ffdn {

/// One bank for each link of a program.
using InnerDelays = std::vector<DelayBank>;

/// The audio thread follows these pointers, and never copies or drops one.
struct FeedbackPath {
    std::shared_ptr<InnerDelays> memory;
    std::shared_ptr<Program> program;
};

std::shared_ptr<InnerDelays> make_inner_delays(const Cascade& cascade, Pace pace);

/// Whether a program for one cascade can take over the memory of a program for the other.
bool share_memory(const Cascade& a, const Cascade& b);

/// Runs feedback paths, with the working space that they need.
class PathRunner {
public:
    PathRunner(std::size_t lines, Pace pace, const Cubic* wobble);

    /// What one of the programs reads from the main delays.
    struct Source {
        Program* program = nullptr;
        Rows lines;
    };

    /// Takes one block through `now`. Where there is a program `before`, both run from each bank to
    /// the next, and `fade` blends what they write, so the delays' contents never see a step.
    void run(InnerDelays& memory, const Source& before, const Source& now, Fade fade, Rows input,
             Rows out) noexcept;

private:
    void run_segment(Segment* before, Rows before_in, Segment& now, Rows in, Rows out) noexcept;
    Rows run_allpass(AllpassLoop* before, AllpassLoop& now, Rows delayed, Rows inner) noexcept;

    std::array<RowBuffer, 2> scratch_;
    RowBuffer faded_;
    RowBuffer allpass_in_;
    RowBuffer allpass_out_;
    RowBuffer filtered_;
    Workbench bench_;
    Fade fade_;
};

}  // namespace ffdn
