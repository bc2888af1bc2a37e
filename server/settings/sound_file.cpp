#include "server/settings/sound_file.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include <sndfile.h>
#include <unistd.h>

#include "server/settings/encoding.hpp"

namespace ffdn {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t chunk_frames = 4096;

struct Closer {
    void operator()(SNDFILE* handle) const { sf_close(handle); }
};
using Handle = std::unique_ptr<SNDFILE, Closer>;

struct Format {
    std::string_view extension;
    int code;
};

/// Written as plain WAV unless it passes 4 GiB, which a recording does in three hours.
constexpr int float_wav = SF_FORMAT_RF64 | SF_FORMAT_FLOAT;

constexpr std::array formats{
    Format{".wav", float_wav},
    Format{".w64", SF_FORMAT_W64 | SF_FORMAT_FLOAT},
    Format{".caf", SF_FORMAT_CAF | SF_FORMAT_FLOAT},
    Format{".aif", SF_FORMAT_AIFF | SF_FORMAT_PCM_24},
    Format{".aiff", SF_FORMAT_AIFF | SF_FORMAT_PCM_24},
    Format{".flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_24},
    Format{".ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS},
};

int format_of(const fs::path& file) {
    const std::string extension = fold_case(file.extension().string());
    std::string known;
    for (const Format& format : formats) {
        if (format.extension == extension) return format.code;
        known += (known.empty() ? "" : ", ") + std::string(format.extension);
    }
    throw FileError(file.string(), "the name must end in one of " + known);
}

/// libsndfile's "System error : No such file or directory." without the trimmings.
std::string last_error(SNDFILE* handle) {
    constexpr std::string_view prefix = "System error : ";
    std::string cause = sf_strerror(handle);
    if (cause.starts_with(prefix)) cause.erase(0, prefix.size());
    if (cause.ends_with('.')) cause.pop_back();
    return cause;
}

}  // namespace

struct SoundReader::Parts {
    std::string name;
    SF_INFO info{};
    Handle handle;
    std::vector<float> interleaved;
};

SoundReader::SoundReader(const fs::path& file) : parts_(std::make_unique<Parts>()) {
    parts_->name = file.string();
    parts_->handle.reset(sf_open(file.c_str(), SFM_READ, &parts_->info));
    if (!parts_->handle) {
        throw FileError(parts_->name, "can't read it as sound: " + last_error(nullptr));
    }
    parts_->interleaved.resize(chunk_frames * channels());
}

SoundReader::~SoundReader() = default;

int SoundReader::sample_rate() const { return parts_->info.samplerate; }
std::size_t SoundReader::channels() const { return parts_->info.channels; }

std::size_t SoundReader::read(float* const* channels, std::size_t frames) {
    SNDFILE* const handle = parts_->handle.get();
    const std::size_t count = this->channels();
    std::size_t done = 0;
    while (done < frames) {
        const auto wanted = static_cast<sf_count_t>(std::min(chunk_frames, frames - done));
        const sf_count_t got = sf_readf_float(handle, parts_->interleaved.data(), wanted);
        if (sf_error(handle) != SF_ERR_NO_ERROR) {
            throw FileError(parts_->name, "can't read all of it: " + last_error(handle));
        }
        if (got <= 0) break;
        const float* sample = parts_->interleaved.data();
        for (const std::size_t end = done + got; done < end; ++done) {
            for (std::size_t channel = 0; channel < count; ++channel) {
                channels[channel][done] = *sample++;
            }
        }
    }
    return done;
}

struct SoundWriter::Parts {
    std::string name;
    std::size_t channels = 0;
    fs::path target;
    /// Empty when writing in place.
    fs::path draft;
    Handle handle;
    std::vector<float> interleaved;

    Parts() = default;
    Parts(const Parts&) = delete;
    Parts& operator=(const Parts&) = delete;
    ~Parts() {
        if (!draft.empty()) ::unlink(draft.c_str());
    }

    [[noreturn]] void fail(const std::string& cause) const {
        throw FileError(name, "can't write it: " + cause);
    }
};

SoundWriter::SoundWriter(const fs::path& file, int sample_rate, std::size_t channels, Mode mode)
    : parts_(std::make_unique<Parts>()) {
    Parts& parts = *parts_;
    parts.name = file.string();
    parts.channels = channels;
    parts.interleaved.resize(chunk_frames * channels);

    SF_INFO info{};
    info.samplerate = sample_rate;
    info.channels = static_cast<int>(channels);
    info.format = mode == Mode::recording ? float_wav : format_of(file);
    if (sf_format_check(&info) == SF_FALSE) {
        parts.fail("this format can't hold " + std::to_string(channels) + " channels; use .wav");
    }

    std::error_code error;
    parts.target = fs::weakly_canonical(fs::absolute(file), error);
    if (error) parts.fail(error.message());
    const bool replaceable = !fs::exists(file, error) || fs::is_regular_file(file, error);
    if (mode == Mode::whole && replaceable) {
        parts.draft = parts.target.parent_path() / ("ffdn-" + std::to_string(::getpid()) + ".part");
    }
    const fs::path& path = parts.draft.empty() ? parts.target : parts.draft;
    parts.handle.reset(sf_open(path.c_str(), SFM_WRITE, &info));
    if (!parts.handle) parts.fail(last_error(nullptr));

    const auto switch_on = [&](int command) {
        sf_command(parts.handle.get(), command, nullptr, SF_TRUE);
    };
    if (info.format == float_wav) switch_on(SFC_RF64_AUTO_DOWNGRADE);
    if (mode == Mode::recording) switch_on(SFC_SET_UPDATE_HEADER_AUTO);
    switch_on(SFC_SET_CLIPPING);  // Integer formats would wrap around.
}

SoundWriter::~SoundWriter() = default;

void SoundWriter::write(const float* const* channels, std::size_t frames) {
    for (std::size_t start = 0; start < frames; start += chunk_frames) {
        const std::size_t end = std::min(start + chunk_frames, frames);
        float* sample = parts_->interleaved.data();
        for (std::size_t frame = start; frame < end; ++frame) {
            for (std::size_t channel = 0; channel < parts_->channels; ++channel) {
                *sample++ = channels[channel][frame];
            }
        }
        write_interleaved(parts_->interleaved.data(), end - start);
    }
}

void SoundWriter::write_interleaved(const float* samples, std::size_t frames) {
    SNDFILE* const handle = parts_->handle.get();
    const auto wanted = static_cast<sf_count_t>(frames);
    if (sf_writef_float(handle, samples, wanted) != wanted) parts_->fail(last_error(handle));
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
    if (parts_->draft.empty()) return;
    std::error_code error;
    fs::rename(parts_->draft, parts_->target, error);
    if (error) parts_->fail(error.message());
    parts_->draft.clear();
}

Recording read_sound_file(const fs::path& file, std::size_t most_samples) {
    SoundReader reader(file);
    Recording recording{reader.sample_rate(), Audio(reader.channels())};
    std::vector<float*> ends(reader.channels());
    // The length in a header may be missing or wrong, so read until the sound ends.
    for (std::size_t frames = 0, got = chunk_frames; got == chunk_frames; frames += got) {
        for (std::size_t channel = 0; channel < ends.size(); ++channel) {
            recording.channels[channel].resize(frames + chunk_frames);
            ends[channel] = recording.channels[channel].data() + frames;
        }
        got = reader.read(ends.data(), chunk_frames);
        for (auto& channel : recording.channels) channel.resize(frames + got);
        if ((frames + got) * ends.size() > most_samples) {
            throw FileError(file.string(), "it is longer than the limit of " +
                                               std::to_string(most_samples) + " samples in all");
        }
    }
    return recording;
}

void write_sound_file(const fs::path& file, const Recording& recording) {
    SoundWriter writer(file, recording.sample_rate, recording.channels.size());
    std::vector<const float*> channels;
    channels.reserve(recording.channels.size());
    for (const auto& channel : recording.channels) channels.push_back(channel.data());
    writer.write(channels.data(), recording.channels.front().size());
    writer.close();
}

}  // namespace ffdn
