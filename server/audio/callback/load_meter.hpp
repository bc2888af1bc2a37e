// Counts frames and xruns, and measures how much of each block's time goes into processing it.
// The audio thread calls `count`; the control thread calls the rest.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>

namespace ffdn {

class LoadMeter {
public:
    /// `load_peak` looks back over this many calls of `update`.
    static constexpr std::size_t peak_memory = 40;

    void count(std::size_t frames, std::int64_t busy_ticks, unsigned xruns) noexcept;

    /// Works out the load since the last call, given how long a frame lasts.
    void update(double ticks_per_frame);

    [[nodiscard]] std::uint64_t frames() const { return frames_; }
    [[nodiscard]] std::uint64_t xruns() const { return xruns_; }
    /// Both from 0 to 1.
    [[nodiscard]] double load() const { return load_; }
    [[nodiscard]] double load_peak() const;

private:
    std::atomic<std::uint64_t> frames_ = 0;
    std::atomic<std::uint64_t> xruns_ = 0;
    std::atomic<std::int64_t> busy_ticks_ = 0;
    std::atomic<float> most_ticks_per_frame_ = 0;

    std::uint64_t frames_at_update_ = 0;
    double load_ = 0;
    std::array<double, peak_memory> peaks_{};
    std::size_t updates_ = 0;
};

}  // namespace ffdn
