#include "server/sound_files/sound_writer.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <fstream>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include <unistd.h>

#include "core/parameters/utf8.hpp"
#include "server/sound_files/flac_tags.hpp"
#include "server/sound_files/sndfile_handle.hpp"

namespace ffdn {
namespace {

struct OutputFormat {
    std::string_view extension;
    int code;
};

/// Written as plain WAV unless it passes 4 GiB, which a recording does in three hours.
constexpr int float_wav = SF_FORMAT_RF64 | SF_FORMAT_FLOAT;

constexpr std::array output_formats{
    OutputFormat{".wav", float_wav},
    OutputFormat{".w64", SF_FORMAT_W64 | SF_FORMAT_FLOAT},
    OutputFormat{".caf", SF_FORMAT_CAF | SF_FORMAT_FLOAT},
    OutputFormat{".aif", SF_FORMAT_AIFF | SF_FORMAT_PCM_24},
    OutputFormat{".aiff", SF_FORMAT_AIFF | SF_FORMAT_PCM_24},
    OutputFormat{".flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_24},
    OutputFormat{".ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS},
};

int format_of(const std::filesystem::path& file) {
    const std::string extension = fold_case(file.extension().string());
    std::string known;
    for (const OutputFormat& format : output_formats) {
        if (format.extension == extension) return format.code;
        known += (known.empty() ? "" : ", ") + std::string(format.extension);
    }
    throw FileError(file.string(), "the name must end in one of " + known);
}

/// Given no speakers, or too few, libsndfile makes some up, and it has no switch to stop that. So
/// the mask is put into the header that it wrote.
bool overwrite_wav_speakers(const std::filesystem::path& file, SpeakerMask speakers) {
    constexpr std::size_t mask_offset = 28;  // from the start of the format chunk
    std::fstream stream(file, std::ios::in | std::ios::out | std::ios::binary);
    std::string header(80, 0);
    stream.read(header.data(), std::ssize(header));
    const std::size_t chunk = header.rfind("fmt ");
    if (chunk == std::string::npos) return false;
    stream.seekp(static_cast<std::streamoff>(chunk + mask_offset));
    for (int byte = 0; byte < 4; ++byte) stream.put(static_cast<char>(speakers >> 8 * byte));
    return stream.flush().good();
}

/// For the layouts that libsndfile has no CAF or AIFF tag for, which include 7.1.
void add_apple_speaker_chunk(SNDFILE* handle, std::string_view name, SpeakerMask speakers) {
    std::string bytes;
    for (const std::uint32_t word : {apple_speaker_mask_tag, speakers, /*descriptions*/ 0U}) {
        for (int byte = 3; byte >= 0; --byte) bytes += static_cast<char>(word >> 8 * byte);
    }
    SF_CHUNK_INFO chunk{};
    chunk.id_size = static_cast<unsigned>(name.copy(chunk.id, sizeof chunk.id - 1));
    chunk.datalen = static_cast<unsigned>(bytes.size());
    chunk.data = bytes.data();
    sf_set_chunk(handle, &chunk);
}

}  // namespace

struct SoundWriter::Parts {
    std::string name;
    Warn warn;
    SoundFormat format;
    Mode mode = Mode::whole;
    int container = 0;
    std::filesystem::path target;
    /// Empty when writing in place.
    std::filesystem::path draft;
    SndfilePointer handle;
    ChannelOrder order;
    std::vector<float> reordered;
    std::uint64_t samples_written = 0;
    bool clips = false;
    /// Only where the format clips.
    float peak = 0;
    /// Whether the speakers go into the file behind libsndfile's back.
    bool speakers_are_added = false;

    Parts() = default;
    Parts(const Parts&) = delete;
    Parts& operator=(const Parts&) = delete;
    ~Parts() {
        if (!draft.empty()) ::unlink(draft.c_str());
    }

    [[noreturn]] void fail(const std::string& cause) const {
        throw FileError(name, "can't write it: " + cause);
    }

    [[nodiscard]] const std::filesystem::path& path() const {
        return draft.empty() ? target : draft;
    }

    void declare_speakers() {
        if (format.channels <= 2) return;
        std::vector<int> map = sndfile_map_of(format);
        const bool declared = format.speakers != 0 &&
                              sf_command(handle.get(), SFC_SET_CHANNEL_MAP_INFO, map.data(),
                                         static_cast<int>(map.size() * sizeof(int))) == SF_TRUE;
        std::error_code ignored;
        if (container == SF_FORMAT_RF64 || container == SF_FORMAT_FLAC) {
            speakers_are_added = !declared && std::filesystem::is_regular_file(path(), ignored);
        } else if (container == SF_FORMAT_CAF || container == SF_FORMAT_AIFF) {
            if (declared || format.speakers == 0) return;
            add_apple_speaker_chunk(handle.get(), container == SF_FORMAT_CAF ? "chan" : "CHAN",
                                    format.speakers);
        } else if (container == SF_FORMAT_OGG || format.speakers != 0) {
            if (container == SF_FORMAT_OGG) order = vorbis_order(format.channels);
            if (has_usual_speakers(format)) return;
            warn(name + ": this format can't say which speakers these " +
                 std::to_string(format.channels) +
                 " channels are for, so players will take them for the usual ones; .wav can");
        }
    }

    void add_speakers() const {
        if (!speakers_are_added) return;
        const auto add = container == SF_FORMAT_FLAC ? write_flac_speakers : overwrite_wav_speakers;
        if (!add(path(), format.speakers)) fail("its speakers can't be added to its header");
    }
};

SoundWriter::SoundWriter(const std::filesystem::path& file, const SoundFormat& format,
                         const Warn& warn, Mode mode)
    : parts_(std::make_unique<Parts>()) {
    namespace fs = std::filesystem;
    Parts& parts = *parts_;
    parts.name = file.string();
    parts.warn = warn;
    parts.format = format;
    parts.mode = mode;

    SF_INFO info{};
    info.samplerate = format.sample_rate;
    info.channels = static_cast<int>(format.channels);
    info.format = mode == Mode::recording ? float_wav : format_of(file);
    parts.container = info.format & SF_FORMAT_TYPEMASK;
    parts.clips = (info.format & SF_FORMAT_SUBMASK) == SF_FORMAT_PCM_24;
    if (sf_format_check(&info) == SF_FALSE) {
        parts.fail("this format can't hold " + std::to_string(format.channels) +
                   " channels; use .wav");
    }

    std::error_code error;
    parts.target = fs::weakly_canonical(fs::absolute(file), error);
    if (error) parts.fail(error.message());
    const bool replaceable = !fs::exists(file, error) || fs::is_regular_file(file, error);
    if (mode == Mode::whole && replaceable) {
        parts.draft = parts.target.parent_path() / ("ffdn-" + std::to_string(::getpid()) + ".part");
    }
    parts.handle.reset(sf_open(parts.path().c_str(), SFM_WRITE, &info));
    if (!parts.handle) parts.fail(sndfile_error(nullptr));

    const auto switch_on = [&](int command) {
        sf_command(parts.handle.get(), command, nullptr, SF_TRUE);
    };
    if (info.format == float_wav) switch_on(SFC_RF64_AUTO_DOWNGRADE);
    if (mode == Mode::recording) switch_on(SFC_SET_UPDATE_HEADER_AUTO);
    switch_on(SFC_SET_CLIPPING);  // Integer formats would wrap around.
    parts.declare_speakers();
    // libsndfile starts a FLAC only at its first sample, so one with none would be 0 bytes long.
    if (parts.container == SF_FORMAT_FLAC) switch_on(SFC_UPDATE_HEADER_NOW);
}

SoundWriter::~SoundWriter() = default;

void SoundWriter::write(const float* samples, std::size_t frames) {
    // The Vorbis encoder keeps what it is given at once on the stack.
    constexpr std::size_t most_frames_at_once = 16384;
    constexpr std::uint64_t most_aiff_samples = (UINT32_MAX - 4096) / 3;
    Parts& parts = *parts_;
    const std::size_t channels = parts.format.channels;
    parts.samples_written += frames * channels;
    if (parts.container == SF_FORMAT_AIFF && parts.samples_written > most_aiff_samples) {
        parts.fail("AIFF can't hold more than 4 GiB; use .wav");
    }
    for (std::size_t n = 0; parts.clips && n < frames * channels; ++n) {
        parts.peak = std::max(parts.peak, std::abs(samples[n]));
    }
    for (std::size_t done = 0; done < frames; done += most_frames_at_once) {
        const std::size_t count = std::min(most_frames_at_once, frames - done);
        const float* piece = samples + done * channels;
        if (!parts.order.empty()) {
            parts.reordered.assign(piece, piece + count * channels);
            from_wav_order(parts.reordered, parts.order);
            piece = parts.reordered.data();
        }
        const auto wanted = static_cast<sf_count_t>(count);
        if (sf_writef_float(parts.handle.get(), piece, wanted) != wanted ||
            sf_error(parts.handle.get()) != SF_ERR_NO_ERROR) {
            parts.fail(sndfile_error(parts.handle.get()));
        }
    }
    if (parts.mode == Mode::recording) parts.add_speakers();  // Its header has been written anew.
}

void SoundWriter::close() {
    if (!parts_->handle) return;
    // The compressed formats write their last block here, and report its failure only this way.
    errno = 0;
    const int status = sf_close(parts_->handle.release());
    if (errno == ENOSPC || errno == EFBIG || errno == EDQUOT) {
        parts_->fail(std::generic_category().message(errno));
    }
    if (status != SF_ERR_NO_ERROR) parts_->fail(sf_error_number(status));
    parts_->add_speakers();
    if (parts_->peak > 1) {
        parts_->warn(parts_->name + ": the sound passes full scale and is clipped; .wav keeps it");
    }
    if (parts_->draft.empty()) return;
    std::error_code error;
    std::filesystem::rename(parts_->draft, parts_->target, error);
    if (error) parts_->fail(error.message());
    parts_->draft.clear();
}

}  // namespace ffdn
