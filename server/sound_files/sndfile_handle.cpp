#include "server/sound_files/sndfile_handle.hpp"

#include <algorithm>

#include "server/sound_files/decoder.hpp"

namespace ffdn {
namespace {

[[noreturn]] void refuse_file() {
    const std::string cause = sndfile_error(nullptr);
    // One code for a codec that libsndfile lacks is not public, so its words must do.
    const bool foreign = sf_error(nullptr) == SF_ERR_UNRECOGNISED_FORMAT ||
                         sf_error(nullptr) == SF_ERR_UNSUPPORTED_ENCODING ||
                         cause.find("unimplemented") != std::string::npos;
    throw UnknownFormat(cause, !foreign);
}

}  // namespace

std::string sndfile_error(SNDFILE* handle) {
    std::string cause = sf_strerror(handle);
    for (const std::string_view prefix : {"System error : ", "Error : "}) {
        if (cause.starts_with(prefix)) cause.erase(0, prefix.size());
    }
    if (cause.ends_with('.')) cause.pop_back();
    return cause;
}

SpeakerLayout sndfile_layout(SNDFILE* handle, std::size_t channels) {
    std::vector<int> map(channels);
    const auto size = static_cast<int>(channels * sizeof(int));
    if (sf_command(handle, SFC_GET_CHANNEL_MAP_INFO, map.data(), size) != SF_TRUE) return {};
    return layout_of_sndfile_map(map);
}

SndfileInput::SndfileInput(const ByteRange& bytes, const SF_INFO& raw)
    : bytes_(std::make_unique<ByteRange>(bytes)), info_(raw) {
    static constexpr auto range = [](void* self) { return static_cast<ByteRange*>(self); };
    SF_VIRTUAL_IO callbacks{
        .get_filelen = [](void* self) -> sf_count_t { return range(self)->size(); },
        .seek = [](sf_count_t offset, int whence, void* self) -> sf_count_t {
            return range(self)->seek(offset, whence);
        },
        .read = [](void* into, sf_count_t count, void* self) -> sf_count_t {
            return range(self)->read(into, count);
        },
        .write = nullptr,
        .tell = [](void* self) -> sf_count_t { return range(self)->position(); },
    };
    handle_.reset(sf_open_virtual(&callbacks, SFM_READ, &info_, bytes_.get()));
    if (handle_) return;
    bytes_->check();
    refuse_file();
}

SndfileInput::SndfileInput(const InputFile& file)
    : bytes_(std::make_unique<ByteRange>(file)),
      handle_(sf_open(file.name().c_str(), SFM_READ, &info_)) {
    if (!handle_) refuse_file();
}

std::string SndfileInput::chunk(std::string_view name) const {
    constexpr unsigned most_bytes = 64;
    SF_CHUNK_INFO chunk{};
    chunk.id_size = static_cast<unsigned>(name.copy(chunk.id, sizeof chunk.id - 1));
    const SF_CHUNK_ITERATOR* const found = sf_get_chunk_iterator(handle(), &chunk);
    if (found == nullptr || sf_get_chunk_size(found, &chunk) != SF_ERR_NO_ERROR) return {};
    chunk.datalen = std::min(chunk.datalen, most_bytes);
    std::string bytes(chunk.datalen, 0);
    chunk.data = bytes.data();
    if (bytes.empty() || sf_get_chunk_data(found, &chunk) != SF_ERR_NO_ERROR) return {};
    return bytes;
}

std::span<float> SndfileInput::read() {
    block_.resize(Decoder::block_frames * channels());
    const sf_count_t frames = sf_readf_float(handle(), block_.data(), Decoder::block_frames);
    bytes_->check();
    return {block_.data(), std::max<sf_count_t>(frames, 0) * channels()};
}

std::uint32_t big_endian_at(std::string_view bytes, std::size_t offset, std::size_t count) {
    if (offset + count > bytes.size()) return 0;
    std::uint32_t number = 0;
    for (const char byte : bytes.substr(offset, count)) {
        number = number << 8 | static_cast<unsigned char>(byte);
    }
    return number;
}

std::uint32_t little_endian_at(std::string_view bytes, std::size_t offset, std::size_t count) {
    if (offset + count > bytes.size()) return 0;
    const std::string_view field = bytes.substr(offset, count);
    return big_endian_at(std::string(field.rbegin(), field.rend()), 0, count);
}

}  // namespace ffdn
