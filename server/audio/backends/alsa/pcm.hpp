// One direction of an ALSA device, with one block of samples in the device's own format. For one
// thread at a time. Results below zero are ALSA's errors.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "server/audio/backends/alsa/handles.hpp"
#include "server/audio/backends/alsa/names.hpp"
#include "server/audio/backends/alsa/samples.hpp"

namespace ffdn {

struct PcmTiming {
    unsigned sample_rate = 0;
    std::size_t period = 0;

    bool operator==(const PcmTiming&) const = default;
};

class AlsaPcm {
public:
    /// The device may be opened with more channels than these. The spare ones are silent.
    /// This and the next two throw DeviceError.
    AlsaPcm(const FoundPcm& found, PcmDirection direction, std::size_t channels);

    /// The nearest that the device offers. Nothing is set yet.
    [[nodiscard]] PcmTiming nearest(PcmTiming wish) const;

    /// Blocks are as long as `timing.period`, also where the device's own periods are not. Of an
    /// output's buffer only so many blocks are used, since some cards have one long buffer.
    void configure(PcmTiming timing, std::size_t blocks_in_buffer);

    [[nodiscard]] snd_pcm_t* handle() const noexcept { return pcm_.get(); }
    /// Without the part that is not used.
    [[nodiscard]] std::size_t buffer_frames() const noexcept { return buffer_frames_; }
    [[nodiscard]] std::size_t unused_frames() const noexcept { return unused_frames_; }

    /// How many frames can be read or written at once.
    [[nodiscard]] long available() const noexcept;

    /// Sleeps until a block is available, but no longer than a tenth of a second.
    int wait() noexcept;

    /// Reads or writes these frames of the block, and returns how many it could.
    long transfer(std::size_t first, std::size_t frames) noexcept;

    /// The frames between us and the converter, or 0 if the device doesn't say.
    [[nodiscard]] long delay() const noexcept;

    void decode(float* const* channels) const noexcept FFDN_NONBLOCKING;
    void encode(const float* const* channels) noexcept FFDN_NONBLOCKING;
    void fill_with_silence() noexcept;

private:
    [[nodiscard]] AlsaHandle<snd_pcm_hw_params_t> narrowed_to(PcmTiming& timing) const;
    void set_thresholds();
    void require(int result, const std::string& what) const;
    [[nodiscard]] bool is_interleaved() const noexcept;
    [[nodiscard]] std::size_t offset_of(std::size_t channel, std::size_t frame) const noexcept;

    FoundPcm found_;
    PcmDirection direction_;
    std::size_t used_channels_;
    AlsaHandle<snd_pcm_t> pcm_;

    snd_pcm_access_t access_{};
    PcmFormat format_{};
    std::size_t block_ = 0;
    std::size_t buffer_frames_ = 0;
    std::size_t unused_frames_ = 0;
    std::vector<std::byte> samples_;
    /// One for each of the device's channels.
    std::vector<void*> channel_starts_;
    std::vector<pollfd> descriptors_;
};

}  // namespace ffdn
