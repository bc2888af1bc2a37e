// One RtAudio object and its stream, with the differences between versions 5.2 and 6 hidden. For
// the DeviceWatcher's thread.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/audio/backends/backend.hpp"

namespace ffdn {

struct RtAudioDevice {
    unsigned id = 0;
    DeviceInfo info{};
};

struct RtAudioOpening {
    unsigned input_id = 0;
    unsigned output_id = 0;
    /// With no inputs, only the output is opened.
    std::size_t inputs = 0;
    std::size_t outputs = 0;
    /// Further channels to open, after those. They are ignored, or silent.
    std::size_t spare_inputs = 0;
    std::size_t spare_outputs = 0;
    /// For StreamInfo.
    std::string input_name{};
    std::string output_name{};
    std::string client_name{};
    int sample_rate = 0;
    std::size_t block = 0;
    /// 0 leaves the number of blocks in the device's buffer to RtAudio.
    unsigned buffers = 0;
};

class RtAudioStream final : public Stream {
public:
    /// Opens nothing yet. Throws DeviceError if this RtAudio was built without the API.
    explicit RtAudioStream(const Api& api);
    ~RtAudioStream() override;

    /// Probes them, which is slow. One that is busy, or that RtAudio can't use, is left out.
    std::vector<RtAudioDevice> devices();

    // These two throw DeviceError.
    void open(const RtAudioOpening& opening);
    void start();

    /// The latency is what RtAudio reports, which leaves out some of each API's buffers.
    [[nodiscard]] StreamInfo info() const override;
    std::optional<StreamEnd> poll() override;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace ffdn
