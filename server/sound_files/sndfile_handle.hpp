// libsndfile, reading a stretch of a file. Blocks, so not for the audio thread.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <sndfile.h>

#include "server/sound_files/input_file.hpp"
#include "server/sound_files/speakers.hpp"

namespace ffdn {

struct SndfileCloser {
    void operator()(SNDFILE* handle) const { sf_close(handle); }
};
using SndfilePointer = std::unique_ptr<SNDFILE, SndfileCloser>;

/// libsndfile's "System error : No such file or directory." without the trimmings.
std::string sndfile_error(SNDFILE* handle);

SpeakerLayout sndfile_layout(SNDFILE* handle, std::size_t channels);

class SndfileInput {
public:
    /// Throws UnknownFormat. `raw` describes samples that have no header.
    explicit SndfileInput(const ByteRange& bytes, const SF_INFO& raw = {});
    /// For the few formats that libsndfile knows by the file's name alone.
    explicit SndfileInput(const InputFile& file);

    [[nodiscard]] SNDFILE* handle() const { return handle_.get(); }
    [[nodiscard]] const SF_INFO& info() const { return info_; }
    [[nodiscard]] int container() const { return info_.format & SF_FORMAT_TYPEMASK; }
    [[nodiscard]] int encoding() const { return info_.format & SF_FORMAT_SUBMASK; }
    [[nodiscard]] std::size_t channels() const { return info_.channels; }
    /// How far into its bytes the library has read. At first, that is where the samples start.
    [[nodiscard]] std::int64_t position() const { return bytes_->position(); }

    /// The start of the first chunk of that name, or nothing.
    [[nodiscard]] std::string chunk(std::string_view name) const;

    /// The next block of interleaved frames, in the file's own order.
    std::span<float> read();

private:
    /// On the heap, since the library keeps its address.
    std::unique_ptr<ByteRange> bytes_;
    SF_INFO info_{};
    SndfilePointer handle_;
    std::vector<float> block_;
};

/// The unsigned number in `count` bytes at `offset`, or 0 if they aren't there.
std::uint32_t little_endian_at(std::string_view bytes, std::size_t offset, std::size_t count);
std::uint32_t big_endian_at(std::string_view bytes, std::size_t offset, std::size_t count);

/// The layout tag of CAF and AIFF which says that a speaker mask follows.
inline constexpr std::uint32_t apple_speaker_mask_tag = 0x10000;

}  // namespace ffdn
