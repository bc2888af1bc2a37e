// Times stereo processes against each other. They take turns, and each keeps its best spell, so
// whatever else the machine does weighs on all alike.
#pragma once

#include <deque>

#include "tests/bench/process.hpp"
#include "tests/support/signals.hpp"

namespace ffdn::bench {

/// Reading this makes no system call, which would disturb a short spell.
double wall_nanoseconds();

/// The calling thread's CPU time.
double cpu_nanoseconds();

class Stopwatch {
public:
    /// Returns the place where `run` leaves its nanoseconds per frame.
    const double& enter(Process process, std::size_t block,
                        const test::Signal& signal = test::noise());

    void run(int rounds);

private:
    struct Entry {
        Process process;
        std::size_t block;
        Audio input;
        double nanoseconds;
    };
    std::deque<Entry> entries_;
};

}  // namespace ffdn::bench
