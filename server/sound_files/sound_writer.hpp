// Writes sound files, through libsndfile. Blocks and throws FileError, so not for the audio thread.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>

#include "server/settings/file_error.hpp"
#include "server/sound_files/sound_format.hpp"

namespace ffdn {

class SoundWriter {
public:
    enum class Mode : unsigned char {
        /// The name's extension picks the format. The file takes its place only at `close`.
        whole,
        /// Always float WAV, written in place and playable after every `write`.
        recording,
    };

    /// `warn` hears if players will not know the speakers from this kind of file, or if it clips.
    SoundWriter(const std::filesystem::path& file, const SoundFormat& format, const Warn& warn,
                Mode mode = Mode::whole);
    ~SoundWriter();
    SoundWriter(const SoundWriter&) = delete;
    SoundWriter& operator=(const SoundWriter&) = delete;

    /// The samples are interleaved, in WAV's order.
    void write(const float* samples, std::size_t frames);
    void close();

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace ffdn
