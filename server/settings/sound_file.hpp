// Sound files, through libsndfile. Everything here blocks and throws FileError, so none of it is
// for the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>

#include "core/engine/offline.hpp"
#include "server/settings/file_error.hpp"

namespace ffdn {

class SoundReader {
public:
    explicit SoundReader(const std::filesystem::path& file);
    ~SoundReader();
    SoundReader(const SoundReader&) = delete;
    SoundReader& operator=(const SoundReader&) = delete;

    [[nodiscard]] int sample_rate() const;
    [[nodiscard]] std::size_t channels() const;

    /// Takes one pointer for each channel. Returns fewer than `frames` only at the end.
    std::size_t read(float* const* channels, std::size_t frames);

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

class SoundWriter {
public:
    enum class Mode : unsigned char {
        /// The name's extension picks the format. The file takes its place only at `close`.
        whole,
        /// Always float WAV, written in place and playable after every `write`.
        recording,
    };

    SoundWriter(const std::filesystem::path& file, int sample_rate, std::size_t channels,
                Mode mode = Mode::whole);
    ~SoundWriter();
    SoundWriter(const SoundWriter&) = delete;
    SoundWriter& operator=(const SoundWriter&) = delete;

    /// Takes one pointer for each channel.
    void write(const float* const* channels, std::size_t frames);
    void write_interleaved(const float* samples, std::size_t frames);
    void close();

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

struct Recording {
    int sample_rate = 48000;
    Audio channels{};
};

/// `most_samples` counts all channels together.
Recording read_sound_file(const std::filesystem::path& file, std::size_t most_samples = SIZE_MAX);
void write_sound_file(const std::filesystem::path& file, const Recording& recording);

}  // namespace ffdn
