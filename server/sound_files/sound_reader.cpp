#include "server/sound_files/sound_reader.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "server/sound_files/decoder.hpp"
#include "server/sound_files/format_converter.hpp"
#include "server/sound_files/interleaving.hpp"

namespace ffdn {

struct SoundReader::Parts {
    Parts(const std::filesystem::path& path, Warn warn_to, const SoundReaderOptions& options)
        : file(path, options.most_piped_bytes),
          warn(std::move(warn_to)),
          keeps_non_finite(options.keeps_non_finite),
          decoder(open_decoder(file, warn)),
          format(decoder->format()),
          converter(file.name(), format) {}

    /// Returns false at the end.
    bool refill() {
        while (unread.empty() && decoder) {
            const std::span<const float> block = decoder->next();
            if (block.empty()) {
                decoder.reset();
                unread = converter.flush();
            } else {
                unread = converter.convert(without_non_finite(block), decoder->format());
                report_change(decoder->format());
            }
        }
        return !unread.empty();
    }

    std::span<const float> take(std::size_t frames) {
        const std::span<const float> taken = unread.first(frames * format.channels);
        unread = unread.subspan(taken.size());
        frames_read += static_cast<std::int64_t>(frames);
        return taken;
    }

    /// One such sample would spoil all that a resampler or a bare network makes after it.
    std::span<const float> without_non_finite(std::span<const float> block) {
        if (keeps_non_finite || std::isfinite(peak_or_nan(block))) return block;
        const auto is_bad = [](float sample) { return !std::isfinite(sample); };
        const auto first = std::ranges::find_if(block, is_bad);
        if (!std::exchange(has_non_finite, true)) {
            const auto frame =
                (first - block.begin()) / static_cast<int>(decoder->format().channels);
            file.warn(warn, "it has samples that are NaN or infinite, the first at " +
                                seconds_text(frames_read + frame, format.sample_rate) +
                                ", and they are taken as silence");
        }
        mended.assign(block.begin(), block.end());
        std::ranges::replace_if(mended, is_bad, 0.0F);
        return mended;
    }

    void report_change(const SoundFormat& part) {
        const bool same =
            part.sample_rate == format.sample_rate && part.channels == format.channels;
        if (same || has_changed) return;
        has_changed = true;
        const auto describe = [](const SoundFormat& sound) {
            return std::to_string(sound.sample_rate) + " Hz and " + std::to_string(sound.channels) +
                   (sound.channels == 1 ? " channel" : " channels");
        };
        file.warn(warn, "its sample rate or channels change at " +
                            seconds_text(frames_read, format.sample_rate) + ", so a part with " +
                            describe(part) + " is converted to " + describe(format));
    }

    InputFile file;
    Warn warn;
    bool keeps_non_finite;
    /// Null at the end.
    std::unique_ptr<Decoder> decoder;
    SoundFormat format;
    FormatConverter converter;
    std::vector<float> mended;
    std::span<const float> unread;
    std::int64_t frames_read = 0;
    bool has_changed = false;
    bool has_non_finite = false;
};

SoundReader::SoundReader(const std::filesystem::path& file, const Warn& warn,
                         const SoundReaderOptions& options)
    : parts_(std::make_unique<Parts>(file, warn, options)) {}

SoundReader::~SoundReader() = default;

const SoundFormat& SoundReader::format() const { return parts_->format; }

std::size_t SoundReader::read(float* const* channels, std::size_t frames) {
    const std::size_t count = this->channels();
    std::size_t done = 0;
    while (done < frames && parts_->refill()) {
        const std::size_t run = std::min(frames - done, parts_->unread.size() / count);
        deinterleave(parts_->take(run), {channels, count}, done);
        done += run;
    }
    return done;
}

std::span<const float> SoundReader::read_block() {
    parts_->refill();
    return parts_->take(parts_->unread.size() / channels());
}

void SoundReader::rewind() {
    Parts& parts = *parts_;
    parts.warn = [](const std::string&) {};
    parts.unread = {};
    parts.frames_read = 0;
    parts.converter.flush();
    parts.decoder.reset();
    parts.decoder = open_decoder(parts.file, parts.warn);
}

Recording read_sound_file(const std::filesystem::path& file, const Warn& warn,
                          std::size_t most_samples) {
    constexpr std::size_t step = Decoder::block_frames;
    // No format takes 16 bytes for a sample.
    const std::uintmax_t most_bytes = std::min<std::uintmax_t>(most_samples, UINTMAX_MAX / 16) * 16;
    SoundReader reader(file, warn, {.most_piped_bytes = most_bytes, .keeps_non_finite = true});
    Recording recording{reader.sample_rate(), Audio(reader.channels()), reader.format().speakers,
                        reader.format().roles};
    std::vector<float*> ends(reader.channels());
    for (std::size_t frames = 0, got = step; got == step; frames += got) {
        for (std::size_t channel = 0; channel < ends.size(); ++channel) {
            recording.channels[channel].resize(frames + step);
            ends[channel] = recording.channels[channel].data() + frames;
        }
        got = reader.read(ends.data(), step);
        for (auto& channel : recording.channels) channel.resize(frames + got);
        if ((frames + got) * ends.size() > most_samples) {
            throw FileError(file.string(), "it is longer than the limit of " +
                                               std::to_string(most_samples) + " samples in all");
        }
    }
    return recording;
}

}  // namespace ffdn
