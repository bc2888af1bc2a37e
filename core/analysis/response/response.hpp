// An impulse response as the measures see it, and the figure that each gives. Not for the audio
// thread.
#pragma once

#include <cstddef>
#include <limits>
#include <span>
#include <string_view>
#include <vector>

namespace ffdn {

/// A measured value, or NaN and the reason why there is none.
struct Figure {
    double value = std::numeric_limits<double>::quiet_NaN();
    std::string_view why_missing{};

    static Figure missing(std::string_view why) { return {.why_missing = why}; }
    [[nodiscard]] bool measured() const { return why_missing.empty(); }
};

/// A view of channels of one length. The samples must outlive it.
struct Response {
    Response(const std::vector<std::vector<float>>& audio, double rate)
        : channels(audio.begin(), audio.end()), sample_rate(rate) {}
    Response(std::span<const float> mono, double rate) : channels{mono}, sample_rate(rate) {}

    [[nodiscard]] std::size_t frames() const { return channels.empty() ? 0 : channels[0].size(); }
    [[nodiscard]] std::size_t frames_in(double seconds) const;

    /// At most `count` frames, from `start` on.
    [[nodiscard]] Response part(std::size_t start, std::size_t count = std::dynamic_extent) const;

    std::vector<std::span<const float>> channels;
    double sample_rate;
};

/// The response without its silent channels and the digital silence at its end.
Response without_silence(const Response& response);

}  // namespace ffdn
