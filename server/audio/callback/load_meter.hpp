// Counts frames and xruns, and measures how much of each block's time goes into processing it.
// The audio thread calls `count`; the control thread calls the rest.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>

namespace ffdn {

struct CallbackReport {
    std::size_t frames = 0;
    /// Those of them that were silence, to give the thread a rest.
    std::size_t rested_frames = 0;
    std::int64_t elapsed_ticks = 0;
    /// Without long interruptions.
    std::int64_t busy_ticks = 0;
    unsigned xruns = 0;
};

class LoadMeter {
public:
    /// `load_peak` looks back over this many calls of `update`.
    static constexpr std::size_t peak_memory = 40;

    void count(const CallbackReport& callback) noexcept;

    /// Works out the load since the last call, given how long a frame lasts. Returns whether any
    /// frame has been processed since.
    bool update(double ticks_per_frame);

    [[nodiscard]] std::uint64_t frames() const { return frames_; }
    [[nodiscard]] std::uint64_t xruns() const { return xruns_; }
    /// Above 1 if processing is slower than real time.
    [[nodiscard]] double load() const { return load_; }
    /// One late callback counts as 1, however late it was.
    /// It includes the callbacks since the last update, since an xrun is told at once.
    [[nodiscard]] double load_peak(double ticks_per_frame) const;
    /// Whether the thread could not keep up between the last two updates.
    [[nodiscard]] bool is_behind() const { return is_behind_; }

private:
    void count_time(const CallbackReport& callback) noexcept;

    std::atomic<std::uint64_t> frames_ = 0;
    std::atomic<std::uint64_t> xruns_ = 0;
    // Since the last update.
    std::atomic<std::uint64_t> processed_frames_ = 0;
    std::atomic<std::int64_t> busy_ticks_ = 0;
    std::atomic<float> most_ticks_per_frame_ = 0;
    std::atomic<bool> has_rested_ = false;

    double load_ = 0;
    bool is_behind_ = false;
    std::array<double, peak_memory> peaks_{};
    std::size_t updates_ = 0;
};

}  // namespace ffdn
