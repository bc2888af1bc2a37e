// An ALSA output and its input, which start together and move block by block. For one thread at a
// time. Results below zero are ALSA's errors, or -ECANCELED once a stop is requested.
#pragma once

#include <cstddef>
#include <optional>
#include <stop_token>

#include "server/audio/backends/alsa/pcm.hpp"
#include "server/audio/backends/alsa/route.hpp"

namespace ffdn {

class AlsaDuplex {
public:
    /// The output's buffer gets about this many blocks, and that is the round trip's length.
    /// Throws DeviceError.
    AlsaDuplex(const AlsaRoute& route, std::size_t blocks_in_buffer);

    [[nodiscard]] PcmTiming timing() const noexcept { return timing_; }
    [[nodiscard]] bool has_unused_buffer() const noexcept { return playback_.unused_frames() > 0; }

    /// Starts both from any state, with the output's buffer full of silence. So the round trip is
    /// as long after an xrun as it was before.
    int start(const std::stop_token& stop) noexcept;

    /// Waits until the input has a block and the output has room for one, and reads the block.
    int read(const std::stop_token& stop) noexcept;
    int write(const std::stop_token& stop) noexcept;

    // Between `read` and `write`. Without `encode`, silence is written.
    void decode(float* const* channels) const noexcept FFDN_NONBLOCKING;
    void encode(const float* const* channels) noexcept FFDN_NONBLOCKING;

    /// The frames that were in both buffers at the last `read`. With one clock, that is constant.
    [[nodiscard]] long buffered_frames() const noexcept { return buffered_frames_; }

    // After `write`: the frames that each lags by, with all that the drivers know of.
    [[nodiscard]] long input_delay() const noexcept { return capture_ ? capture_->delay() : 0; }
    [[nodiscard]] long output_delay() const noexcept { return playback_.delay(); }

private:
    long start_capture_alone(AlsaPcm& capture, const std::stop_token& stop) noexcept;
    long wait_for_block(AlsaPcm& pcm, const std::stop_token& stop) const noexcept;
    int transfer_block(AlsaPcm& pcm, const std::stop_token& stop) const noexcept;

    AlsaPcm playback_;
    std::optional<AlsaPcm> capture_;
    PcmTiming timing_;
    bool linked_ = false;
    long buffered_frames_ = 0;
};

}  // namespace ffdn
