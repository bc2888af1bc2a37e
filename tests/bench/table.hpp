// How the benchmarks print their figures.
#pragma once

#include <string>
#include <vector>

#include "tests/bench/stopwatch.hpp"

namespace ffdn::bench {

/// The processor, and the instruction set in use.
void print_machine();

/// `most` bounds the ratio, or the value if there is none.
void print(const std::string& name, double value, const char* unit, double ratio = 0,
           const char* against = "", double most = 0);

/// Rows that are timed together, each as a ratio to some other.
class Table {
public:
    const double& add(const std::string& name, Process process, std::size_t block,
                      const double* base = nullptr, const char* against = "", double most = 0,
                      const test::Signal& signal = test::noise());

    void run(const std::string& title);

private:
    Stopwatch stopwatch_;
    std::vector<std::function<void()>> printers_;
};

}  // namespace ffdn::bench
