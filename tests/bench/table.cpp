#include "tests/bench/table.hpp"

#include <cstdio>
#include <fstream>

#include "core/dsp/simd.hpp"

namespace ffdn::bench {

void print_machine() {
    std::ifstream processors("/proc/cpuinfo");
    for (std::string line; std::getline(processors, line) && !line.empty();) {
        if (line.starts_with("model") || line.starts_with("cpu family") ||
            line.starts_with("CPU part"))
            std::puts(line.c_str());
    }
    std::printf("Instruction set: %s\n", std::string(instruction_set()).c_str());
}

void print(const std::string& name, double value, const char* unit, double ratio,
           const char* against, double most) {
    std::printf("%-44s %8.2f %-3s", name.c_str(), value, unit);
    if (ratio > 0) std::printf(" %6.2f %s", ratio, against);
    if (most > 0)
        std::printf("  (at most %g%s)", most, (ratio > 0 ? ratio : value) > most ? ": OVER" : "");
    std::puts("");
}

const double& Table::add(const std::string& name, Process process, std::size_t block,
                         const double* base, const char* against, double most,
                         const test::Signal& signal) {
    const double& time = stopwatch_.enter(std::move(process), block, signal);
    printers_.emplace_back(
        [=, &time] { print(name, time, "ns", base != nullptr ? time / *base : 0, against, most); });
    return time;
}

void Table::run(const std::string& title) {
    constexpr int rounds = 40;
    stopwatch_.run(rounds);
    std::printf("\n%s\n", title.c_str());
    for (const auto& printer : printers_) printer();
}

}  // namespace ffdn::bench
