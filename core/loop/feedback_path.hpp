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

/// An FIR stage keeps its history inside its program, where no other program can take it over.
bool has_fir(const Cascade& cascade);

/// Whether a program for one cascade can take over the memory of a program for the other.
bool share_memory(const Cascade& a, const Cascade& b);

}  // namespace ffdn
