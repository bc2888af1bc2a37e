// FLAC through libFLAC. Each frame has a rate and channels of its own, which libsndfile ignores.
#include <algorithm>
#include <cmath>
#include <new>
#include <optional>
#include <utility>
#include <vector>

#include <FLAC/stream_decoder.h>

#include "server/sound_files/decoder.hpp"
#include "server/sound_files/flac_tags.hpp"
#include "server/sound_files/speakers.hpp"

namespace ffdn {
namespace {

class FlacDecoder final : public Decoder {
public:
    FlacDecoder(const InputFile& file, Warn warn)
        : file_(file), warn_(std::move(warn)), bytes_(file) {
        if (!handle_) throw std::bad_alloc();
        FLAC__stream_decoder_init_stream(handle_.get(), read, nullptr, tell, nullptr, nullptr,
                                         take_frame, take_header, note_damage, this);
        FLAC__stream_decoder_process_until_end_of_metadata(handle_.get());
        FLAC__stream_decoder_get_decode_position(handle_.get(), &decoded_bytes_);
        bytes_.check();
        if (header_.sample_rate == 0) throw UnknownFormat("its FLAC header is cut off or damaged");
        tagged_speakers_ = read_flac_speakers(file);
        adopt(header_.sample_rate, header_.channels);
    }

    std::span<const float> next() override {
        if (!std::exchange(is_block_held_, false)) decode_frame();
        std::span<const float> sound = block_;
        if (missing_frames_ > 0) {
            const std::size_t count = std::min(missing_frames_, block_frames);
            missing_frames_ -= count;
            silence_.resize(count * format().channels);
            sound = silence_;
            is_block_held_ = true;
        }
        const std::size_t count = sound.size() / format().channels;
        frames_ += static_cast<std::int64_t>(count);
        seconds_ += static_cast<double>(count) / format().sample_rate;
        return sound;
    }

private:
    void decode_frame() {
        // Reserved here, since nothing may throw through the library.
        block_.reserve(std::size_t{FLAC__MAX_BLOCK_SIZE} * FLAC__MAX_CHANNELS);
        block_.clear();
        has_found_frame_ = false;
        while (!has_found_frame_ &&
               FLAC__stream_decoder_get_state(handle_.get()) < FLAC__STREAM_DECODER_END_OF_STREAM) {
            if (!FLAC__stream_decoder_process_single(handle_.get())) break;
        }
        bytes_.check();
        if (block_.empty()) return check_end();
        FLAC__stream_decoder_get_decode_position(handle_.get(), &decoded_bytes_);
        // The library must forget each frame. Where blocks get shorter, it would see a gap before
        // every one, and version 1.4.2 silences the frame after a gap.
        FLAC__stream_decoder_flush(handle_.get());
        bytes_.seek(static_cast<std::int64_t>(decoded_bytes_), SEEK_SET);
        if (missing_frames_ > 0 && !std::exchange(has_gap_, true)) {
            file_.warn(warn_, "it is damaged near " + seconds_text(seconds_) +
                                  ", and silence stands in for what is missing");
        }
    }

    /// The frames' numbers tell the time only while blocks are as long as the file's header says.
    void look_for_gap(const FLAC__FrameHeader& frame) {
        constexpr FLAC__uint64 longest_silence_seconds = 5;
        const FLAC__uint64 start = frame.number.sample_number;
        if (next_start_ && start > *next_start_) {
            missing_frames_ =
                std::min(start - *next_start_, longest_silence_seconds * frame.sample_rate);
        }
        next_start_.reset();
        if (frame.blocksize == header_.max_blocksize) next_start_ = start + frame.blocksize;
    }

    static FlacDecoder& of(void* self) { return *static_cast<FlacDecoder*>(self); }

    static FLAC__StreamDecoderReadStatus read(const FLAC__StreamDecoder*, FLAC__byte* into,
                                              std::size_t* count, void* self) {
        *count = of(self).bytes_.read(into, static_cast<std::int64_t>(*count));
        return *count > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                          : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
    }

    static FLAC__StreamDecoderTellStatus tell(const FLAC__StreamDecoder*, FLAC__uint64* offset,
                                              void* self) {
        *offset = of(self).bytes_.position();
        return FLAC__STREAM_DECODER_TELL_STATUS_OK;
    }

    static void take_header(const FLAC__StreamDecoder*, const FLAC__StreamMetadata* block,
                            void* self) {
        of(self).header_ = block->data.stream_info;
    }

    static void note_damage(const FLAC__StreamDecoder*, FLAC__StreamDecoderErrorStatus,
                            void* self) {
        of(self).is_damaged_ = true;
    }

    static FLAC__StreamDecoderWriteStatus take_frame(const FLAC__StreamDecoder*,
                                                     const FLAC__Frame* frame,
                                                     const FLAC__int32* const* channels,
                                                     void* self) {
        FlacDecoder& decoder = of(self);
        const FLAC__FrameHeader& header = frame->header;
        decoder.has_found_frame_ = true;
        if (decoder.is_damaged_ || header.sample_rate == 0) {
            return FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
        }
        decoder.look_for_gap(header);
        decoder.adopt(header.sample_rate, header.channels);
        const float scale = std::ldexp(2.0F, -static_cast<int>(header.bits_per_sample));
        for (std::size_t n = 0; n < header.blocksize; ++n) {
            for (const FLAC__int32* channel : std::span(channels, header.channels)) {
                decoder.block_.push_back(scale * static_cast<float>(channel[n]));
            }
        }
        return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
    }

    void adopt(std::uint32_t rate, std::size_t channels) {
        const bool is_tagged = tagged_speakers_ && channels > 2 && channels == header_.channels;
        set_format({static_cast<int>(rate), channels,
                    is_tagged ? tagged_speakers_.value_or(0) : usual_speakers(channels),
                    is_tagged ? ChannelRoles::speakers : ChannelRoles::unstated});
    }

    void check_end() const {
        constexpr std::int64_t longest_tag_bytes = 8192;
        const auto promised = static_cast<std::int64_t>(header_.total_samples);
        const auto end = static_cast<std::int64_t>(decoded_bytes_);
        const std::string time = seconds_text(seconds_);
        const std::string rest = file_.bytes_at(end, 4);
        const bool is_sound = rest == "fLaC" || rest.starts_with('\xFF');
        const bool sound_follows_damage = has_found_frame_;
        if (sound_follows_damage && (promised == 0 || frames_ < promised)) {
            file_.fail("can't read all of it: it is damaged near " + time);
        } else if (frames_ < promised) {
            file_.warn(warn_, cut_off_text(frames_, promised, format().sample_rate));
        } else if (sound_follows_damage || is_sound || file_.size() - end > longest_tag_bytes) {
            file_.warn(warn_, promised == 0 ? "it is cut off or damaged at " + time
                                            : "its header gives a length of " + time +
                                                  ", and the data after that is left out");
        }
    }

    const InputFile& file_;
    Warn warn_;
    ByteRange bytes_;
    std::unique_ptr<FLAC__StreamDecoder, void (*)(FLAC__StreamDecoder*)> handle_{
        FLAC__stream_decoder_new(), FLAC__stream_decoder_delete};
    FLAC__StreamMetadata_StreamInfo header_{};
    std::optional<SpeakerMask> tagged_speakers_;
    std::vector<float> block_;
    std::int64_t frames_ = 0;
    double seconds_ = 0;
    /// Where the last whole frame ends.
    FLAC__uint64 decoded_bytes_ = 0;
    bool is_damaged_ = false;
    bool has_found_frame_ = false;
    std::optional<FLAC__uint64> next_start_;
    /// The silence for a gap comes in blocks of its own, while `block_` is held back.
    std::size_t missing_frames_ = 0;
    std::vector<float> silence_;
    bool is_block_held_ = false;
    bool has_gap_ = false;
};

}  // namespace

std::unique_ptr<Decoder> open_flac_decoder(const InputFile& file, const Warn& warn) {
    return std::make_unique<FlacDecoder>(file, warn);
}

}  // namespace ffdn
