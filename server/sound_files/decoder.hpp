// Turns a file of any format into samples. Blocks and throws FileError, so not for the audio
// thread.
//
// Every decoder keeps one rule: a header's length is a claim, to be checked against the file. All
// the sound that is there comes out, and whatever is missing, skipped or guessed goes to `warn`.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>

#include "server/sound_files/input_file.hpp"
#include "server/sound_files/sound_format.hpp"

namespace ffdn {

class Decoder {
public:
    static constexpr std::size_t block_frames = 4096;

    Decoder() = default;
    virtual ~Decoder() = default;
    Decoder(const Decoder&) = delete;
    Decoder& operator=(const Decoder&) = delete;

    /// The next frames, interleaved in WAV's order and valid until the next call. Empty at the end,
    /// after which it must not be called again.
    virtual std::span<const float> next() = 0;

    /// That of the last block, or before any, of the first. It changes where files were joined.
    [[nodiscard]] const SoundFormat& format() const { return format_; }

protected:
    void set_format(const SoundFormat& format) { format_ = format; }

private:
    SoundFormat format_;
};

/// Picks the decoder by the file's content. The file must outlive it.
std::unique_ptr<Decoder> open_decoder(const InputFile& file, const Warn& warn);

// The decoders that it picks from.

/// Thrown by a decoder that leaves the file to the next one. `what()` is the bare cause.
class UnknownFormat : public std::runtime_error {
public:
    explicit UnknownFormat(const std::string& cause, bool malformed = true)
        : std::runtime_error(cause), is_malformed(malformed) {}

    /// The format is known, but the file breaks its rules.
    bool is_malformed;
};

/// WAV, AIFF, CAF and libsndfile's other formats.
std::unique_ptr<Decoder> open_sndfile_decoder(const InputFile& file, const Warn& warn);
/// The same, but it never shows libsndfile the file `as_if_endless`, where a broken last chunk
/// keeps the library reading for ever, and no stop can reach it.
std::unique_ptr<Decoder> open_uploaded_sndfile_decoder(const InputFile& file, const Warn& warn);
std::unique_ptr<Decoder> open_flac_decoder(const InputFile& file, const Warn& warn);
/// Vorbis and Opus, in a chain of any number of parts.
std::unique_ptr<Decoder> open_ogg_decoder(const InputFile& file, const Warn& warn);
/// MP3, and layers 1 and 2. Null if the file holds none of them.
std::unique_ptr<Decoder> open_mpeg_decoder(const InputFile& file, const Warn& warn);
/// The `ffmpeg` program. `refusal` is why the libraries gave up, for the message if it does too.
std::unique_ptr<Decoder> open_ffmpeg_decoder(const InputFile& file, const Warn& warn,
                                             const std::string& refusal);

// For their messages.

/// Such as "1.25 s".
std::string seconds_text(double seconds);
std::string seconds_text(std::int64_t frames, int sample_rate);
std::string cut_off_text(std::int64_t frames, std::int64_t promised_frames, int sample_rate);

}  // namespace ffdn
