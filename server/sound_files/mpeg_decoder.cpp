// MP3 through libmpg123, frame by frame until the file ends, whatever its first frame says.
#include <algorithm>
#include <new>
#include <optional>
#include <utility>

#include <mpg123.h>

#include "server/sound_files/decoder.hpp"
#include "server/sound_files/speakers.hpp"

namespace ffdn {
namespace {

class MpegFrames {
public:
    explicit MpegFrames(const InputFile& file)
        : bytes_(file), handle_(mpg123_new(nullptr, nullptr), mpg123_delete) {
        if (!handle_) throw std::bad_alloc();
        mpg123_param(handle(), MPG123_REMOVE_FLAGS, MPG123_AUTO_RESAMPLE, 0);
        mpg123_param(handle(), MPG123_ADD_FLAGS,
                     MPG123_FORCE_FLOAT | MPG123_GAPLESS | MPG123_QUIET | MPG123_SKIP_ID3V2, 0);
        mpg123_param(handle(), MPG123_RESYNC_LIMIT, -1, 0);  // Look past damage of any length.
        mpg123_replace_reader_handle(
            handle(),
            [](void* bytes, void* into, std::size_t count) -> ssize_t {
                return static_cast<ByteRange*>(bytes)->read(into, static_cast<std::int64_t>(count));
            },
            [](void* bytes, off_t offset, int whence) -> off_t {
                return static_cast<ByteRange*>(bytes)->seek(offset, whence);
            },
            nullptr);
        mpg123_open_handle(handle(), &bytes_);
    }
    MpegFrames(const MpegFrames&) = delete;
    MpegFrames& operator=(const MpegFrames&) = delete;

    [[nodiscard]] mpg123_handle* handle() const { return handle_.get(); }

    /// Moves to the next frame. Returns false if there is none.
    bool advance() {
        const int status = mpg123_framebyframe_next(handle());
        bytes_.check();
        mpg123_frameinfo info{};
        if (status != MPG123_OK && status != MPG123_NEW_FORMAT) return false;
        if (mpg123_info(handle(), &info) != MPG123_OK) return false;
        format_.sample_rate = static_cast<int>(info.rate);
        format_.channels = info.mode == MPG123_M_MONO ? 1 : 2;
        format_.speakers = usual_speakers(format_.channels);
        const std::int64_t begin = mpg123_framepos(handle());
        gap_ = end_ > 0 && begin != end_ ? std::optional(end_) : std::nullopt;
        end_ = begin + info.framesize;
        return true;
    }

    /// May be empty, where the encoder's padding is trimmed.
    std::span<const float> decode() {
        unsigned char* audio = nullptr;
        std::size_t bytes = 0;
        mpg123_framebyframe_decode(handle(), nullptr, &audio, &bytes);
        return {reinterpret_cast<const float*>(audio), bytes / sizeof(float)};
    }

    [[nodiscard]] const SoundFormat& format() const { return format_; }
    /// Where the frame before this one ended, if this one doesn't start there.
    [[nodiscard]] std::optional<std::int64_t> gap() const { return gap_; }
    [[nodiscard]] std::int64_t end() const { return end_; }

private:
    ByteRange bytes_;
    std::unique_ptr<mpg123_handle, void (*)(mpg123_handle*)> handle_;
    SoundFormat format_;
    std::optional<std::int64_t> gap_;
    std::int64_t end_ = 0;
};

/// Any large file has bytes that look like a frame's header. Only MPEG has frames end to end.
bool holds_mpeg(const InputFile& file) {
    constexpr int frames_tried = 32;
    constexpr int frames_in_a_row = 8;
    MpegFrames frames(file);
    int run = 0;
    for (int tried = 0; tried < frames_tried && run < frames_in_a_row; ++tried) {
        if (!frames.advance()) return run > 0 && run == tried && file.size() - frames.end() < 2048;
        run = frames.gap() ? 1 : run + 1;
    }
    return run == frames_in_a_row;
}

class MpegDecoder final : public Decoder {
public:
    MpegDecoder(const InputFile& file, Warn warn)
        : file_(file), warn_(std::move(warn)), frames_(file) {
        has_frame_ = frames_.advance();
        set_format(frames_.format());
        // Without the file's size the library can't guess, so a length is one from a Xing frame.
        mpg123_set_filesize(frames_.handle(), -1);
        promised_frames_ = mpg123_length(frames_.handle());
    }

    std::span<const float> next() override {
        while (std::exchange(has_frame_, false) || frames_.advance()) {
            if (const auto gap = frames_.gap(); gap && !is_tag_at(*gap) && !first_damage_) {
                first_damage_ = seconds_;
            }
            const std::span<const float> block = frames_.decode();
            if (block.empty()) continue;
            set_format(frames_.format());
            const std::size_t count = block.size() / format().channels;
            seconds_ += static_cast<double>(count) / format().sample_rate;
            decoded_frames_ += static_cast<std::int64_t>(count);
            return block;
        }
        check_end();
        return {};
    }

private:
    /// Files that were joined have their tags between them.
    [[nodiscard]] bool is_tag_at(std::int64_t offset) const {
        const std::string name = file_.bytes_at(offset, 3);
        return name == "ID3" || name == "TAG" || name == "APE";
    }

    void check_end() const {
        if (first_damage_) {
            file_.warn(warn_, "it is damaged at " + seconds_text(*first_damage_) +
                                  ", and some sound may be missing");
        } else if (promised_frames_ - decoded_frames_ > longest_frame) {
            file_.warn(warn_,
                       cut_off_text(decoded_frames_, promised_frames_, format().sample_rate));
        } else if (file_.bytes_at(frames_.end(), 1) == "\xFF") {
            file_.warn(warn_, "it is cut off at " + seconds_text(seconds_) + ", within a frame");
        }
    }

    /// Encoders differ on whether the Xing frame counts itself.
    static constexpr std::int64_t longest_frame = 1152;

    const InputFile& file_;
    Warn warn_;
    MpegFrames frames_;
    /// Whether `frames_` is at a frame that has yet to be decoded.
    bool has_frame_ = false;
    std::int64_t promised_frames_ = 0;
    std::int64_t decoded_frames_ = 0;
    double seconds_ = 0;
    std::optional<double> first_damage_;
};

}  // namespace

std::unique_ptr<Decoder> open_mpeg_decoder(const InputFile& file, const Warn& warn) {
    return holds_mpeg(file) ? std::make_unique<MpegDecoder>(file, warn) : nullptr;
}

}  // namespace ffdn
