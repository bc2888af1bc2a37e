// Reads sound files of any format. Blocks and throws FileError, so not for the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>

#include "core/api/offline.hpp"
#include "server/settings/file_error.hpp"
#include "server/sound_files/sound_format.hpp"

namespace ffdn {

struct SoundReaderOptions {
    std::uintmax_t most_piped_bytes = UINTMAX_MAX;
    /// Otherwise samples that are NaN or infinite become silence, with a warning.
    bool keeps_non_finite = false;
};

/// The channels come in WAV's order. If the format changes on the way, later parts are converted to
/// that of the first. `warn` hears of that, and of any sound that is missing or doubtful.
class SoundReader {
public:
    SoundReader(const std::filesystem::path& file, const Warn& warn,
                const SoundReaderOptions& options = {});
    ~SoundReader();
    SoundReader(const SoundReader&) = delete;
    SoundReader& operator=(const SoundReader&) = delete;

    [[nodiscard]] const SoundFormat& format() const;
    [[nodiscard]] int sample_rate() const { return format().sample_rate; }
    [[nodiscard]] std::size_t channels() const { return format().channels; }

    /// Takes one pointer for each channel. Returns fewer than `frames` only at the end.
    std::size_t read(float* const* channels, std::size_t frames);
    /// Some interleaved frames, valid until the next call. Empty only at the end.
    std::span<const float> read_block();

    /// Starts again, also after an error or on a pipe. The warnings are not repeated.
    void rewind();

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

struct Recording {
    int sample_rate = 48000;
    Audio channels{};
    SpeakerMask speakers = 0;
    ChannelRoles roles = ChannelRoles::unstated;
};

/// The samples as they are, NaN included. `most_samples` counts all channels together.
Recording read_sound_file(const std::filesystem::path& file, const Warn& warn,
                          std::size_t most_samples = SIZE_MAX);

}  // namespace ffdn
