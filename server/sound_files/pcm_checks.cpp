#include "server/sound_files/pcm_checks.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>

#include "server/sound_files/decoder.hpp"

namespace ffdn {
namespace {

constexpr std::int64_t endless_bytes = std::int64_t{1} << 46;
constexpr std::size_t scanned_bytes = std::size_t{1} << 16;
constexpr const char* joined_file_text =
    "a second file, with a header of its own, is joined to its end and is left out";

/// 0 for compressed sound.
std::int64_t bytes_per_sample(int encoding) {
    switch (encoding) {
        case SF_FORMAT_PCM_S8:
        case SF_FORMAT_PCM_U8:
        case SF_FORMAT_ULAW:
        case SF_FORMAT_ALAW: return 1;
        case SF_FORMAT_PCM_16: return 2;
        case SF_FORMAT_PCM_24: return 3;
        case SF_FORMAT_PCM_32:
        case SF_FORMAT_FLOAT: return 4;
        case SF_FORMAT_DOUBLE: return 8;
        default: return 0;
    }
}

std::int64_t bytes_per_frame(const SF_INFO& info) {
    return bytes_per_sample(info.format & SF_FORMAT_SUBMASK) * info.channels;
}

bool is_wav(int container) {
    return container == SF_FORMAT_WAV || container == SF_FORMAT_WAVEX ||
           container == SF_FORMAT_RF64;
}

/// Whether the header gives the size of the samples, which then lie in one run.
bool has_sized_data(int container) {
    return is_wav(container) || container == SF_FORMAT_AIFF || container == SF_FORMAT_CAF ||
           container == SF_FORMAT_AU;
}

/// A program that writes to a pipe can't go back to its header, so it puts about 2 or 4 GiB there.
bool stands_for_unknown(std::int64_t bytes) {
    const auto is_near = [bytes](int bits) {
        return std::abs(bytes - (std::int64_t{1} << bits)) <= std::int64_t{1} << 25;
    };
    return is_near(31) || is_near(32) || bytes > endless_bytes / 2;
}

/// The size in the header of the chunk whose samples start where `input` stands. libsndfile trims
/// it to fit the file without a word, and ignores it in a W64. Nothing if it isn't found there.
std::optional<std::int64_t> claimed_data_bytes(const InputFile& file, const SndfileInput& input) {
    const auto number_at = [&](std::int64_t offset, const auto& read) -> std::int64_t {
        return read(file.bytes_at(offset, 4), 0, 4);
    };
    const auto long_number = [](std::int64_t high, std::int64_t low) {
        return std::min(high, endless_bytes >> 32) << 32 | low;
    };
    const auto long_number_at = [&](std::int64_t offset) {
        return long_number(number_at(offset + 4, little_endian_at),
                           number_at(offset, little_endian_at));
    };
    const std::int64_t begin = input.position();
    const auto is_named = [&](std::string_view name, std::int64_t header_bytes) {
        return begin >= header_bytes && file.bytes_at(begin - header_bytes, 4) == name;
    };
    if (input.container() == SF_FORMAT_W64 && is_named("data", 24)) {
        return long_number_at(begin - 8) - 24;
    }
    if (input.container() == SF_FORMAT_RF64 && file.bytes_at(12, 4) == "ds64") {
        return long_number_at(28);
    }
    if (is_wav(input.container()) && is_named("data", 8)) {
        return number_at(begin - 4,
                         file.bytes_at(0, 4) == "RIFX" ? big_endian_at : little_endian_at);
    }
    if (input.container() == SF_FORMAT_CAF && is_named("data", 16)) {
        // The size counts a field of 4 bytes before the samples.
        return long_number(number_at(begin - 12, big_endian_at),
                           number_at(begin - 8, big_endian_at)) -
               4;
    }
    if (is_named("SSND", 16)) return number_at(begin - 12, big_endian_at) - 8;
    return {};
}

/// A chunk starts with a name of four letters and a size that makes sense. Sound all but never
/// does.
bool starts_metadata(std::string_view bytes, std::int64_t bytes_left, bool big_endian) {
    if (bytes.starts_with("ID3") || bytes.starts_with("TAG") || bytes.starts_with("APETAGEX")) {
        return true;
    }
    const auto fits_a_name = [](char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
               c == ' ' || c == '_' || c == '(' || c == ')';
    };
    if (bytes.size() < 8 || !std::ranges::all_of(bytes.substr(0, 4), fits_a_name)) return false;
    const std::int64_t size = (big_endian ? big_endian_at : little_endian_at)(bytes, 4, 4);
    return size <= std::max<std::int64_t>(bytes_left, scanned_bytes);
}

bool is_all_zero_from(const InputFile& file, std::int64_t offset) {
    for (; offset < file.size(); offset += scanned_bytes) {
        const std::string bytes = file.bytes_at(offset, scanned_bytes);
        if (bytes.find_first_not_of('\0') != std::string::npos) return false;
    }
    return true;
}

/// Whether the recording goes on past the `end` that its header gives.
bool sound_follows(const InputFile& file, const SndfileInput& input, std::int64_t end,
                   const Warn& warn) {
    // A whole file may have been padded to the end of a disk block, with anything.
    const bool has_length = input.info().frames > 0;
    const std::int64_t left = file.size() - end;
    if (left < (has_length ? 4096 : 2)) return false;

    const std::string start = file.bytes_at(0, 4);
    const bool big_endian = !is_wav(input.container()) || start == "RIFX";
    for (const std::int64_t padding : {0, 1}) {
        const std::string bytes = file.bytes_at(end + padding, 8);
        if (bytes.starts_with(start)) {
            file.warn(warn, joined_file_text);
            return false;
        }
        if (starts_metadata(bytes, left, big_endian)) return false;
    }
    return !has_length || !is_all_zero_from(file, end);
}

void set_encoding(RawSamples& samples, int encoding) {
    samples.info.format = (samples.info.format & ~SF_FORMAT_SUBMASK) | encoding;
}

/// Which ends of its four bytes a 24-bit sample can be at, to judge by the spare byte.
struct Alignments {
    bool low = true;
    bool high = true;
    bool silent = true;
};

Alignments possible_alignments(const InputFile& file, const RawSamples& samples) {
    Alignments possible;
    for (std::int64_t offset = samples.begin; offset < samples.end && possible.low;
         offset += scanned_bytes) {
        const std::string bytes =
            file.bytes_at(offset, std::min<std::int64_t>(scanned_bytes, samples.end - offset));
        for (std::size_t n = 0; n + 4 <= bytes.size(); n += 4) {
            const std::uint32_t word = little_endian_at(bytes, n, 4);
            possible.low &= word >> 24 == 0 || word >> 23 == 0x1FF;
            possible.high &= (word & 0xFF) == 0;
            possible.silent &= word == 0;
        }
    }
    return possible;
}

/// Returns whether it has changed how the samples are to be read.
bool correct_wav_encoding(const InputFile& file, const SndfileInput& input, RawSamples& samples,
                          const Warn& warn) {
    const std::string format = input.chunk("fmt ");
    if (format.empty() || (samples.info.format & SF_FORMAT_ENDMASK) == SF_ENDIAN_BIG) return false;
    const std::int64_t frame_bytes = little_endian_at(format, 12, 2);
    const std::uint32_t bits = little_endian_at(format, 14, 2);
    const bool extensible = little_endian_at(format, 0, 2) == 0xFFFE;
    const std::uint32_t valid_bits = extensible ? little_endian_at(format, 18, 2) : bits;
    const bool consistent = frame_bytes == std::int64_t{(bits + 7) / 8} * samples.info.channels;

    if (valid_bits == 24 && frame_bytes == std::int64_t{4} * samples.info.channels) {
        const Alignments possible = possible_alignments(file, samples);
        if (possible.low && possible.high && !possible.silent && !consistent) {
            file.warn(warn,
                      "its 24 bits could be at either end of each 4 bytes; they are read "
                      "from the high end, which may be 48 dB too quiet");
        }
        if (possible.low || possible.high) {
            set_encoding(samples, SF_FORMAT_PCM_32);
            samples.low_24_bits = !possible.high;
            return true;
        }
    }
    if (!consistent) {
        file.warn(warn, "its header gives " + std::to_string(bits) + " bits a sample but " +
                            std::to_string(frame_bytes) +
                            " bytes a frame, so the sample format is a guess");
    }
    return false;
}

/// libsndfile reads an extensible W64 as integers whatever it holds, and its last chunks as sound.
void correct_w64(const InputFile& file, const SndfileInput& input, RawSamples& samples,
                 const Warn& warn) {
    const std::string header =
        file.bytes_at(0, std::min<std::int64_t>(samples.begin, scanned_bytes));
    const std::size_t chunk = header.find("fmt \xF3\xAC\xD3\x11");
    // After the chunk's own 24 bytes come the tag, and 24 bytes further on the real one.
    if (chunk != std::string::npos && little_endian_at(header, chunk + 24, 2) == 0xFFFE &&
        little_endian_at(header, chunk + 48, 2) == 3) {
        const bool doubles = bytes_per_sample(input.encoding()) == 8;
        set_encoding(samples, doubles ? SF_FORMAT_DOUBLE : SF_FORMAT_FLOAT);
    }
    const std::int64_t bytes = claimed_data_bytes(file, input).value_or(0);
    if (bytes <= 0) return;
    const std::int64_t end = samples.begin + bytes;
    // Chunks start on multiples of 8, and their names with four letters.
    const std::string name = file.bytes_at((end + 7) / 8 * 8, 4) + std::string(4, 0);
    const bool is_joined = name.starts_with("riff") || file.bytes_at(end, 4) == "riff";
    if (is_joined) file.warn(warn, joined_file_text);
    if (is_joined || starts_metadata(name, 0, false)) samples.end = end;
}

}  // namespace

ByteRange as_if_endless(const InputFile& file) { return {file, 0, endless_bytes}; }

std::optional<std::int64_t> promised_frames(const InputFile& file, const SndfileInput& input,
                                            const SF_INFO& stored, bool may_look_past_end) {
    const std::int64_t frame_bytes = bytes_per_frame(stored);
    if (const auto bytes = claimed_data_bytes(file, input); bytes && frame_bytes > 0) {
        if (stands_for_unknown(*bytes)) return {};
        // Some writers of W64 count the padding to a multiple of 8, and leave it out.
        return (*bytes - (input.container() == SF_FORMAT_W64 ? 7 : 0)) / frame_bytes;
    }
    if (!has_sized_data(input.container())) {
        const std::int64_t frames = input.info().frames;
        return frames == SF_COUNT_MAX ? std::nullopt : std::optional(frames);
    }
    if (frame_bytes == 0 && is_wav(input.container())) {
        // Compressed sound has its length in a chunk of its own.
        const std::int64_t frames = little_endian_at(input.chunk("fact"), 0, 4);
        return stands_for_unknown(frames) ? std::nullopt : std::optional(frames);
    }
    if (!may_look_past_end) {
        // A compressed AIFF lacks about as large a share of its sound as of its bytes.
        const std::int64_t bytes = std::int64_t{8} + big_endian_at(file.bytes_at(0, 8), 4, 4);
        const bool is_cut = input.container() == SF_FORMAT_AIFF && bytes > file.size() + 1;
        if (!is_cut || stands_for_unknown(bytes)) return {};
        const double share_left = static_cast<double>(file.size()) / static_cast<double>(bytes);
        return static_cast<std::int64_t>(static_cast<double>(input.info().frames) / share_left);
    }
    try {
        const SF_INFO info = SndfileInput(as_if_endless(file)).info();
        if (frame_bytes == 0) {
            // With no length in the header, the endless file's own comes back.
            return info.frames < INT32_MAX / 2 ? std::optional(info.frames) : std::nullopt;
        }
        if (stands_for_unknown(info.frames * bytes_per_frame(info))) return {};
        return info.frames * bytes_per_frame(info) / frame_bytes;
    } catch (const UnknownFormat&) {
        return {};
    }
}

std::optional<RawSamples> corrected_samples(const InputFile& file, const SndfileInput& input,
                                            const Warn& warn) {
    const SF_INFO& info = input.info();
    const bool w64 = input.container() == SF_FORMAT_W64;
    if (!w64 && !has_sized_data(input.container())) return {};
    const std::int64_t begin = input.position();
    if (bytes_per_frame(info) == 0) {
        if (info.frames == 0 && sound_follows(file, input, begin, warn)) {
            throw UnknownFormat("its header gives a length of 0, as if it was never finished");
        }
        return {};
    }

    const bool swapped = sf_command(input.handle(), SFC_RAW_DATA_NEEDS_ENDSWAP, nullptr, 0) != 0;
    const bool big_endian = swapped != (std::endian::native == std::endian::big);
    RawSamples samples{.begin = begin, .end = begin + info.frames * bytes_per_frame(info)};
    samples.info.samplerate = info.samplerate;
    samples.info.channels = info.channels;
    samples.info.format =
        SF_FORMAT_RAW | input.encoding() | (big_endian ? SF_ENDIAN_BIG : SF_ENDIAN_LITTLE);
    if (w64) {
        correct_w64(file, input, samples, warn);
        return samples;
    }

    const bool unfinished = sound_follows(file, input, samples.end, warn);
    if (unfinished) samples.end = file.size();
    const bool recoded =
        is_wav(input.container()) && correct_wav_encoding(file, input, samples, warn);
    if (unfinished) {
        const std::int64_t frames = (samples.end - begin) / bytes_per_frame(samples.info);
        file.warn(warn, "its header gives a length of " +
                            seconds_text(info.frames, info.samplerate) +
                            ", as if the recording was interrupted; all " +
                            seconds_text(frames, info.samplerate) + " in the file are read");
    }
    return unfinished || recoded ? std::optional(samples) : std::nullopt;
}

}  // namespace ffdn
