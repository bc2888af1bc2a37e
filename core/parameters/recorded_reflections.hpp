// The early part of a recorded room, as a fitted preset holds it. Plain data, for any thread but
// the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace ffdn {

/// Copies share their samples, since settings are copied for every message.
class RecordedReflections {
public:
    static constexpr int sample_rate = 48000;
    static constexpr std::size_t most_frames = 7200;
    /// The direct sound's time, which is left out: the first sample comes 2.5 ms after it.
    static constexpr std::size_t start_frame = 120;

    /// One channel for mono, two for left and right, or four for true stereo: left input to left
    /// and right, and then right input to left and right. They are equally long. Their level
    /// doesn't matter, since `early` sets it.
    using Channels = std::vector<std::vector<std::int16_t>>;

    RecordedReflections() = default;
    explicit RecordedReflections(Channels channels)
        : channels_(std::make_shared<const Channels>(std::move(channels))) {}

    [[nodiscard]] bool is_empty() const { return !channels_; }
    [[nodiscard]] const Channels& channels() const { return *channels_; }

    bool operator==(const RecordedReflections& other) const {
        return channels_ == other.channels_ ||
               (channels_ && other.channels_ && *channels_ == *other.channels_);
    }

private:
    std::shared_ptr<const Channels> channels_;
};

}  // namespace ffdn
