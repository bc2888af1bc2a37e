// Expansion to FIR taps: an impulse on each line in turn goes through the stages in double.
#include <algorithm>

#include "core/network/evaluate.hpp"

namespace ffdn {
namespace {

using Signal = std::vector<double>;
using Signals = std::vector<Signal>;

void convolve(std::span<const Matrix> taps, Signals& lines) {
    const std::size_t length = lines.front().size();
    Signals sums(lines.size(), Signal(length));
    for (std::size_t j = 0; j < lines.size(); ++j) {
        for (std::size_t n = 0; n < length; ++n) {
            const double x = lines[j][n];
            if (x == 0) continue;
            for (std::size_t tap = 0; tap < std::min(taps.size(), length - n); ++tap) {
                for (std::size_t i = 0; i < lines.size(); ++i) {
                    sums[i][n + tap] += taps[tap](i, j) * x;
                }
            }
        }
    }
    lines = std::move(sums);
}

void pass(const DelayStage& stage, Signals& lines) {
    for (std::size_t i = 0; i < lines.size(); ++i) {
        const std::size_t length = lines[i].size();
        lines[i].insert(lines[i].begin(), std::min<std::size_t>(stage.samples[i], length), 0);
        lines[i].resize(length);
    }
}

void pass(const MatrixStage& stage, Signals& lines) { convolve({&stage.matrix, 1}, lines); }

void pass(const FirStage& stage, Signals& lines) { convolve(stage.taps, lines); }

void pass(const GainStage& stage, Signals& lines) {
    for (std::size_t i = 0; i < lines.size(); ++i) {
        for (double& x : lines[i]) x *= stage.gains[i];
    }
}

void pass(const FilterStage& stage, Signals& lines) {
    for (std::size_t i = 0; i < lines.size(); ++i) {
        RunningFilter filter(stage.filters[i]);
        for (double& x : lines[i]) x = filter(x);
    }
}

void pass(const ElementalStage& stage, Signals& lines) {
    double previous = 0;
    for (std::size_t n = 0; n < lines.front().size(); ++n) {
        double projection = 0;
        for (std::size_t i = 0; i < lines.size(); ++i)
            projection += stage.direction[i] * lines[i][n];
        for (std::size_t i = 0; i < lines.size(); ++i) {
            lines[i][n] += stage.direction[i] * (stage.loss * previous - projection);
        }
        previous = projection;
    }
}

void pass(const AllpassStage& stage, Signals& lines) {
    for (std::size_t i = 0; i < lines.size(); ++i) {
        RunningFilter filter(stage.filters.empty() ? Filter{} : stage.filters[i]);
        const double loss = stage.losses.empty() ? 1 : stage.losses[i];
        const auto delay = static_cast<std::size_t>(stage.delays[i]);
        Signal inner(lines[i].size());
        for (std::size_t n = 0; n < inner.size(); ++n) {
            const double delayed = loss * filter(n >= delay ? inner[n - delay] : 0);
            inner[n] = lines[i][n] - stage.gains[i] * delayed;
            lines[i][n] = stage.gains[i] * inner[n] + delayed;
        }
    }
}

}  // namespace

FirStage expand(std::span<const Stage> cascade, std::size_t lines, std::size_t length) {
    FirStage fir{std::vector<Matrix>(length, Matrix(lines, lines))};
    for (std::size_t j = 0; j < lines && length > 0; ++j) {
        Signals column(lines, Signal(length));
        column[j][0] = 1;
        for (const Stage& stage : cascade) {
            std::visit([&](const auto& kind) { pass(kind, column); }, stage);
        }
        for (std::size_t n = 0; n < length; ++n) {
            for (std::size_t i = 0; i < lines; ++i) fir.taps[n](i, j) = column[i][n];
        }
    }
    return fir;
}

}  // namespace ffdn
