// The formats that libsndfile reads well, once their headers have been checked.
#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "server/sound_files/decoder.hpp"
#include "server/sound_files/pcm_checks.hpp"

namespace ffdn {
namespace {

SndfileInput open_with_sndfile(const InputFile& file, const Warn& warn) {
    constexpr auto known_by_name =
        std::to_array<std::string_view>({".au", ".snd", ".gsm", ".vox", ".vox6", ".vox8", ".sd2"});
    try {
        return SndfileInput(ByteRange(file));
    } catch (const UnknownFormat&) {
        // libsndfile refuses a CAF that is shorter than its header says.
        if (file.bytes_at(0, 4) == "caff") return SndfileInput(as_if_endless(file));
        // And a WAV with another joined to its end.
        const std::int64_t riff_end = 8 + std::int64_t{little_endian_at(file.bytes_at(4, 4), 0, 4)};
        if (file.bytes_at(riff_end, 4) == "RIFF") return SndfileInput(ByteRange(file, 0, riff_end));
        if (std::ranges::count(known_by_name, file.extension()) == 0) throw;
    }
    SndfileInput input(file);
    if (input.container() == SF_FORMAT_RAW) {
        file.warn(warn, "it has no header, so its format is a guess from its name");
    }
    return input;
}

/// Apple's layout tags for 3.0, quad (twice), 5.0 and 5.1 in WAV's order.
constexpr auto usual_apple_tags = std::to_array<std::uint32_t>(
    {113 << 16 | 3, 108 << 16 | 4, 132 << 16 | 4, 117 << 16 | 5, 121 << 16 | 6});

/// Apple's layout tags for B-format, and for ACN order with either scaling, without the count.
constexpr auto ambisonic_apple_tags = std::to_array<std::uint32_t>({107, 190, 191});

SpeakerLayout speaker_layout(const InputFile& file, const SndfileInput& input, const Warn& warn) {
    const std::size_t channels = input.channels();
    if (channels <= 2) return {usual_speakers(channels)};
    if (sf_command(input.handle(), SFC_WAVEX_GET_AMBISONIC, nullptr, 0) == SF_AMBISONIC_B_FORMAT) {
        return {.is_ambisonic = true};
    }
    if (input.container() == SF_FORMAT_CAF || input.container() == SF_FORMAT_AIFF) {
        const std::string chunk = input.chunk(input.container() == SF_FORMAT_CAF ? "chan" : "CHAN");
        const std::uint32_t tag = big_endian_at(chunk, 0, 4);
        if (tag == apple_speaker_mask_tag) return {big_endian_at(chunk, 4, 4)};
        if (std::ranges::count(ambisonic_apple_tags, tag >> 16) > 0) return {.is_ambisonic = true};
        // libsndfile overruns its map if the tag's low half counts too few channels, or if an
        // AIFF's layout comes before its format, as ffmpeg's does. So for AIFF it is never asked.
        SpeakerLayout layout;
        if (input.container() == SF_FORMAT_CAF && (tag & 0xFFFF) == channels) {
            layout = sndfile_layout(input.handle(), channels);
        }
        if (layout.speakers == 0 && std::ranges::count(usual_apple_tags, tag) > 0) {
            layout.speakers = (tag & 0xFFFF) == channels ? usual_speakers(channels) : 0;
        }
        if (layout.speakers == 0 && !chunk.empty()) {
            file.warn(warn,
                      "its speaker layout is not a known one, so its channels keep their "
                      "order and lose their names");
        }
        return layout;
    }
    return sndfile_layout(input.handle(), channels);
}

/// Drops the top byte of samples that were read as 32 bits, and takes bit 23 for the sign. A float
/// holds such samples exactly.
void keep_low_24_bits(std::span<float> samples) {
    for (float& sample : samples) {
        sample *= 256;
        if (sample >= 1) sample -= 2;
    }
}

class SndfileDecoder final : public Decoder {
public:
    SndfileDecoder(const InputFile& file, SndfileInput input, const Warn& warn, bool is_upload)
        : file_(file), warn_(warn) {
        SpeakerLayout layout = speaker_layout(file, input, warn);
        order_ = std::move(layout.order);
        set_format({input.info().samplerate, input.channels(), layout.speakers,
                    layout.is_ambisonic ? ChannelRoles::ambisonic : ChannelRoles::speakers});
        const std::optional<RawSamples> raw = corrected_samples(file, input, warn);
        promised_ = promised_frames(file, input, raw ? raw->info : input.info(), !is_upload);
        low_24_bits_ = raw && raw->low_24_bits;
        input_ =
            raw ? std::make_unique<SndfileInput>(ByteRange(file, raw->begin, raw->end), raw->info)
                : std::make_unique<SndfileInput>(std::move(input));
    }

    std::span<const float> next() override {
        const std::span<float> block = failed_ ? std::span<float>() : input_->read();
        frames_ += static_cast<std::int64_t>(block.size() / format().channels);
        if (!failed_ && sf_error(input_->handle()) != SF_ERR_NO_ERROR) report_failure();
        if (block.empty() && !failed_) check_end();
        if (low_24_bits_) keep_low_24_bits(block);
        to_wav_order(block, order_);
        return block;
    }

private:
    /// At the end of the file, what has been read is all that there is. Earlier, sound would be
    /// lost.
    void report_failure() {
        failed_ = true;
        // All the sound has come, and a tag or the like follows it.
        if (frames_ > 0 && frames_ == promised_) return check_end();
        const std::string where = " near " + seconds_text(frames_, format().sample_rate) + " (" +
                                  sndfile_error(input_->handle()) + ")";
        if (input_->position() < file_.size()) {
            file_.fail("can't read all of it: it is damaged" + where);
        }
        file_.warn(warn_, "it is cut off or damaged" + where + ", and ends there");
    }

    void check_end() const {
        if (promised_ && frames_ < *promised_) {
            file_.warn(warn_, cut_off_text(frames_, *promised_, format().sample_rate));
        }
    }

    const InputFile& file_;
    Warn warn_;
    std::unique_ptr<SndfileInput> input_;
    ChannelOrder order_;
    bool low_24_bits_ = false;
    std::optional<std::int64_t> promised_;
    std::int64_t frames_ = 0;
    bool failed_ = false;
};

}  // namespace

std::unique_ptr<Decoder> open_sndfile_decoder(const InputFile& file, const Warn& warn) {
    SndfileInput input = open_with_sndfile(file, warn);
    if (input.encoding() == SF_FORMAT_MPEG_LAYER_III) {  // in a WAV
        if (auto decoder = open_mpeg_decoder(file, warn)) return decoder;
    }
    return std::make_unique<SndfileDecoder>(file, std::move(input), warn, /*is_upload=*/false);
}

std::unique_ptr<Decoder> open_uploaded_sndfile_decoder(const InputFile& file, const Warn& warn) {
    return std::make_unique<SndfileDecoder>(file, SndfileInput(ByteRange(file)), warn,
                                            /*is_upload=*/true);
}

}  // namespace ffdn
