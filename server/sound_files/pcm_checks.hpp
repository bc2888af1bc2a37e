// Checks the header of a WAV, AIFF, CAF or the like against the bytes that follow it. libsndfile
// does the parsing. Blocks, so not for the audio thread.
#pragma once

#include <cstdint>
#include <optional>

#include "server/sound_files/sndfile_handle.hpp"

namespace ffdn {

/// The file as if it went on for ever. libsndfile trims a header's length to fit the file without a
/// word, and this way it reports the length as written.
ByteRange as_if_endless(const InputFile& file);

/// Where the samples really are, and how they are really stored.
struct RawSamples {
    std::int64_t begin = 0;
    std::int64_t end = 0;
    SF_INFO info{};
    /// 24 bits at the low end of each 32, as ALSA's S24_LE has them.
    bool low_24_bits = false;
};

/// Nothing if libsndfile can be left to read the file by its header. `input` is freshly opened.
std::optional<RawSamples> corrected_samples(const InputFile& file, const SndfileInput& input,
                                            const Warn& warn);

/// The length that the header gives, unless that only stands for "unknown". `stored` is how the
/// samples are really stored. AU and compressed sound may tell it only `as_if_endless`.
std::optional<std::int64_t> promised_frames(const InputFile& file, const SndfileInput& input,
                                            const SF_INFO& stored, bool may_look_past_end);

}  // namespace ffdn
