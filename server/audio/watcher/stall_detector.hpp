// Judges a stream by its callbacks, which are the only evidence that it works.
#pragma once

#include <chrono>
#include <cstdint>

#include "server/audio/backends/backend.hpp"

namespace ffdn {

class StallDetector {
public:
    /// Call it once every `interval`, with the number of the stream's callbacks so far.
    void look(const StreamInfo& stream, std::uint64_t callbacks,
              std::chrono::milliseconds interval);

    [[nodiscard]] bool is_flowing() const { return good_looks_ == looks_to_trust; }
    [[nodiscard]] bool has_ever_flowed() const { return has_ever_flowed_; }
    /// There is no use in waiting for this stream any longer.
    [[nodiscard]] bool has_given_up() const { return has_given_up_; }

private:
    static constexpr int looks_to_trust = 2;

    std::uint64_t callbacks_ = 0;
    /// Summed from the calls, so a daemon that was itself suspended doesn't blame the device.
    std::chrono::milliseconds silence_{};
    /// Those that have found a new callback, since the start or the last stall.
    int good_looks_ = 0;
    bool has_ever_flowed_ = false;
    bool has_given_up_ = false;
};

}  // namespace ffdn
