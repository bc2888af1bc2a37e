// Shows how far a long analysis has come, on standard error and only if that is a terminal.
#pragma once

#include <chrono>
#include <string>

#include "core/analysis/numerics/parallel.hpp"

namespace ffdn {

/// Takes its line away again when it ends.
class ProgressLine {
public:
    explicit ProgressLine(std::string activity);
    ~ProgressLine();
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;

    /// Valid as long as this is.
    [[nodiscard]] Progress reporter();

private:
    void show(double done);

    std::string activity_;
    std::chrono::steady_clock::time_point next_showing_;
    std::size_t shown_width_ = 0;
};

}  // namespace ffdn
