#include "cli/report/progress.hpp"

#include <iostream>
#include <utility>

#include <unistd.h>

namespace ffdn {
namespace {

constexpr std::chrono::milliseconds interval{200};

}  // namespace

ProgressLine::ProgressLine(std::string activity)
    : activity_(std::move(activity)), next_showing_(std::chrono::steady_clock::now() + interval) {}

ProgressLine::~ProgressLine() {
    if (shown_width_ > 0) std::cerr << '\r' << std::string(shown_width_, ' ') << '\r';
}

Progress ProgressLine::reporter() {
    if (::isatty(STDERR_FILENO) == 0) return {};
    return [this](double done) { show(done); };
}

void ProgressLine::show(double done) {
    const auto now = std::chrono::steady_clock::now();
    if (now < next_showing_) return;
    next_showing_ = now + interval;
    const std::string line = activity_ + ": " + std::to_string(static_cast<int>(100 * done)) + "%";
    shown_width_ = line.size();
    std::cerr << '\r' + line;
}

}  // namespace ffdn
