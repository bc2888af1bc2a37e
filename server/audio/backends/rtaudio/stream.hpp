// One RtAudio object and its stream, with the differences between versions 5.2 and 6 hidden. For
// the DeviceWatcher's thread.
#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <RtAudio.h>

#include "server/audio/backends/backend.hpp"
#include "server/audio/callback/gap_detector.hpp"
#include "server/audio/callback/runaway.hpp"

namespace ffdn {

struct RtAudioDevice {
    unsigned id = 0;
    std::string name{};
};

struct RtAudioOpening {
    unsigned input_id = 0;
    unsigned output_id = 0;
    /// With no inputs, only the output is opened.
    std::size_t inputs = 0;
    std::size_t outputs = 0;
    /// At least as many. The further channels are ignored, or silent.
    std::size_t opened_inputs = 0;
    std::size_t opened_outputs = 0;
    /// For StreamInfo.
    std::string input_name{};
    std::string output_name{};
    std::string client_name{};
    int sample_rate = 0;
    std::size_t block = 0;
    /// The number of blocks in the device's buffer.
    unsigned buffers = 0;
};

/// The error for a device that RtAudio can't play on, or must not.
DeviceError beyond_rtaudio(const Api& api, const std::string& device, const std::string& cause);

class RtAudioStream final : public Stream {
public:
    /// Opens nothing yet. Throws DeviceError if this RtAudio was built without the API.
    explicit RtAudioStream(const Api& api);

    /// Probes them, which is slow. One that is busy, or that RtAudio can't use, is left out.
    std::vector<RtAudioDevice> devices();

    /// Throws DeviceError.
    void start(const RtAudioOpening& opening);

    [[nodiscard]] StreamInfo info() const override;
    std::optional<StreamEnd> poll() override;

private:
    static int process(void* output, void* input, unsigned frames, double time,
                       RtAudioStreamStatus status, void* context) noexcept FFDN_NONBLOCKING;

    StreamInfo info_;
    std::vector<float*> inputs_;
    std::vector<float*> outputs_;
    std::optional<RunawayDetector> runaway_;
    std::atomic<bool> has_run_away_ = false;
    /// RtAudio tells ALSA to play on through xruns, and hears of none from PulseAudio.
    GapDetector gaps_{0};
    /// Its destructor closes the stream. Stopping it first can hang for good.
    std::unique_ptr<RtAudio> audio_;
};

}  // namespace ffdn
