#include "server/sound_files/decoder.hpp"

#include <array>
#include <cstdio>

namespace ffdn {
namespace {

std::unique_ptr<Decoder> open_with_a_library(const InputFile& file, const Warn& warn) {
    const std::string start = file.bytes_at(0, 4);
    if (start == "OggS") return open_ogg_decoder(file, warn);
    if (start == "fLaC") return open_flac_decoder(file, warn);
    // libsndfile would take these too, but stops where it has guessed the end to be.
    if (start.starts_with('\xFF')) {
        if (auto decoder = open_mpeg_decoder(file, warn)) return decoder;
    }
    try {
        return open_sndfile_decoder(file, warn);
    } catch (const UnknownFormat&) {
        // A recorded stream starts in the middle of a frame, and a tag may be followed by padding.
        if (file.extension() == ".mp3" || file.tag_bytes() > 0) {
            if (auto decoder = open_mpeg_decoder(file, warn)) return decoder;
        }
        throw;
    }
}

}  // namespace

std::unique_ptr<Decoder> open_decoder(const InputFile& file, const Warn& warn) {
    try {
        return open_with_a_library(file, warn);
    } catch (const UnknownFormat& refusal) {
        auto decoder = open_ffmpeg_decoder(file, warn, refusal.what());
        // ffmpeg passes over most faults of a header without a word.
        if (refusal.is_malformed) {
            file.warn(warn, std::string("its header is faulty (") + refusal.what() +
                                "), so ffmpeg reads what it can");
        }
        return decoder;
    }
}

std::string seconds_text(double seconds) {
    std::array<char, 40> text{};
    std::snprintf(text.data(), text.size(), "%.2f s", seconds);
    return text.data();
}

std::string seconds_text(std::int64_t frames, int sample_rate) {
    return seconds_text(static_cast<double>(frames) / sample_rate);
}

std::string cut_off_text(std::int64_t frames, std::int64_t promised_frames, int sample_rate) {
    return "it is cut off: it holds " + seconds_text(frames, sample_rate) +
           ", but its header gives a length of " + seconds_text(promised_frames, sample_rate);
}

}  // namespace ffdn
