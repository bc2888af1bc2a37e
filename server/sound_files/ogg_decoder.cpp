// An Ogg file may be a chain of whole streams, as a recorded radio programme is, and libsndfile
// reads only the first. So libogg finds the parts, and checks their pages on the way, and
// libsndfile is given one part at a time.
#include <optional>
#include <utility>
#include <vector>

#include <ogg/ogg.h>

#include "server/sound_files/decoder.hpp"
#include "server/sound_files/sndfile_handle.hpp"

namespace ffdn {
namespace {

/// Gives the pages whose checksums are right.
class OggPages {
public:
    explicit OggPages(const InputFile& file) : bytes_(file) { ogg_sync_init(&sync_); }
    ~OggPages() { ogg_sync_clear(&sync_); }
    OggPages(const OggPages&) = delete;
    OggPages& operator=(const OggPages&) = delete;

    /// Returns where the page starts, or nothing at the end.
    std::optional<std::int64_t> next(ogg_page& page) {
        constexpr long read_bytes = 1 << 16;
        while (true) {
            const long length = ogg_sync_pageseek(&sync_, &page);
            if (length > 0) return std::exchange(offset_, offset_ + length);
            offset_ -= length;  // A negative length counts bytes that were skipped.
            if (length < 0) continue;
            char* const buffer = ogg_sync_buffer(&sync_, read_bytes);
            if (buffer == nullptr) throw std::bad_alloc();
            const std::int64_t got = bytes_.read(buffer, read_bytes);
            bytes_.check();
            if (got == 0) return {};
            ogg_sync_wrote(&sync_, got);
        }
    }

private:
    ByteRange bytes_;
    ogg_sync_state sync_{};
    std::int64_t offset_ = 0;
};

struct OggPart {
    std::int64_t begin = 0;
    std::int64_t end = 0;
    std::uint32_t mapping_family = 0;
    bool has_sound = false;
    bool has_gap = false;
    bool has_last_page = false;
    /// Counts a video's streams too.
    int unended_streams = 0;
};

/// Opus names speakers in its channel mapping families 0 and 1 (RFC 7845, section 5.1.1), and
/// Vorbis always. Families 2 and 3 are Ambisonics (RFC 8486).
std::uint32_t mapping_family_of(const ogg_page& first_page) {
    const std::string_view header(reinterpret_cast<const char*>(first_page.body),
                                  first_page.body_len);
    return header.starts_with("OpusHead") ? little_endian_at(header, 18, 1) : 0;
}

/// Finds one part at a time, so that a long file starts as soon as its first has been checked.
class OggChain {
public:
    explicit OggChain(const InputFile& file) : pages_(file), offset_(pages_.next(page_)) {}

    std::optional<OggPart> next() {
        if (!offset_) return {};
        OggPart part{
            .begin = *offset_, .end = *offset_, .mapping_family = mapping_family_of(page_)};
        const int serial = ogg_page_serialno(&page_);
        long expected_number = ogg_page_pageno(&page_);
        // Streams that play together, such as sound and picture, all have their first pages first.
        for (bool begun = false; offset_; offset_ = pages_.next(page_)) {
            const bool first_page = ogg_page_bos(&page_) != 0;
            if (first_page && begun) break;
            begun |= !first_page;
            const bool ours = ogg_page_serialno(&page_) == serial;
            // Another stream after the last page is a part whose own first page is lost.
            if (!ours && part.has_last_page && *offset_ != part.end) break;
            part.has_gap |= *offset_ != part.end;
            part.end = *offset_ + page_.header_len + page_.body_len;
            part.unended_streams += (first_page ? 1 : 0) - (ogg_page_eos(&page_) != 0 ? 1 : 0);
            if (!ours) continue;
            // A radio server sends the headers and then joins the programme, which is no gap.
            part.has_gap |= part.has_sound && ogg_page_pageno(&page_) != expected_number;
            expected_number = ogg_page_pageno(&page_) + 1;
            part.has_sound |= ogg_page_granulepos(&page_) > 0;
            part.has_last_page = ogg_page_eos(&page_) != 0;
        }
        return part;
    }

private:
    OggPages pages_;
    ogg_page page_{};
    /// Where `page_` starts. It is the first that no part has taken.
    std::optional<std::int64_t> offset_;
};

class OggDecoder final : public Decoder {
public:
    OggDecoder(const InputFile& file, Warn warn)
        : file_(file), warn_(std::move(warn)), chain_(file) {
        try {
            if (!open_next_part()) file.fail("can't read it as sound: it is cut off or damaged");
        } catch (const UnknownFormat& refusal) {
            // Ogg also carries FLAC, Speex and video. ffmpeg reads those, but checks no pages.
            for (std::optional<OggPart> part = part_; part; part = chain_.next()) {
                if (!part->has_gap && part->unended_streams <= 0) continue;
                file.warn(warn_, "it is cut off or damaged, and some sound is missing");
                break;
            }
            throw UnknownFormat(refusal.what(), /*malformed=*/false);
        }
    }

    std::span<const float> next() override {
        while (input_) {
            const std::span<float> block = input_->read();
            if (sf_error(input_->handle()) != SF_ERR_NO_ERROR) {
                file_.fail("can't read all of it: it is damaged near " + seconds_text(seconds_) +
                           " (" + sndfile_error(input_->handle()) + ")");
            }
            if (block.empty()) {
                finish_part();
                continue;
            }
            const std::size_t frames = block.size() / format().channels;
            seconds_ += static_cast<double>(frames) / format().sample_rate;
            to_wav_order(block, order_);
            return block;
        }
        return {};
    }

private:
    bool open_next_part() {
        input_.reset();
        const std::optional<OggPart> part = chain_.next();
        if (!part) return false;
        part_ = *part;
        input_ = std::make_unique<SndfileInput>(ByteRange(file_, part_.begin, part_.end));
        const std::size_t channels = input_->channels();
        const bool has_speakers = part_.mapping_family <= 1;
        const bool is_ambisonic = part_.mapping_family == 2 || part_.mapping_family == 3;
        set_format({input_->info().samplerate, channels,
                    has_speakers ? usual_speakers(channels) : 0,
                    is_ambisonic ? ChannelRoles::ambisonic : ChannelRoles::unstated});
        order_ = has_speakers ? vorbis_order(channels) : ChannelOrder();
        return true;
    }

    void finish_part() {
        const std::string time = seconds_text(seconds_);
        if (part_.has_gap) {
            file_.warn(warn_, "it is damaged before " + time + ", and some sound is missing");
        }
        if (!part_.has_last_page) {
            file_.warn(warn_, "it is cut off at " + time + ", where its Ogg stream has no end");
        }
        while (true) {
            try {
                open_next_part();
                return;
            } catch (const UnknownFormat& refusal) {
                file_.warn(warn_, "the part of its chain at " + time +
                                      " is damaged or of another kind, and is left out (" +
                                      refusal.what() + ")");
            }
        }
    }

    const InputFile& file_;
    Warn warn_;
    OggChain chain_;
    OggPart part_;
    /// Null at the end.
    std::unique_ptr<SndfileInput> input_;
    ChannelOrder order_;
    double seconds_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> open_ogg_decoder(const InputFile& file, const Warn& warn) {
    return std::make_unique<OggDecoder>(file, warn);
}

}  // namespace ffdn
