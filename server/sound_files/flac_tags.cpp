#include "server/sound_files/flac_tags.hpp"

#include <array>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>

#include <FLAC/metadata.h>

namespace ffdn {
namespace {

/// RFC 9639, section 8.6.2.
constexpr const char* speakers_tag = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";

template <class T>
using FlacPointer = std::unique_ptr<T, void (*)(T*)>;

}  // namespace

std::optional<SpeakerMask> read_flac_speakers(const InputFile& file) {
    const std::string path = "/proc/self/fd/" + std::to_string(file.descriptor());
    FLAC__StreamMetadata* found = nullptr;
    if (!FLAC__metadata_get_tags(path.c_str(), &found)) return {};
    const FlacPointer<FLAC__StreamMetadata> tags(found, FLAC__metadata_object_delete);
    const int index = FLAC__metadata_object_vorbiscomment_find_entry_from(found, 0, speakers_tag);
    if (index < 0) return {};
    const auto& tag = found->data.vorbis_comment.comments[index];
    const std::string text(tag.entry + std::strlen(speakers_tag) + 1, tag.entry + tag.length);
    return static_cast<SpeakerMask>(std::strtoul(text.c_str(), nullptr, 16));
}

bool write_flac_speakers(const std::filesystem::path& file, SpeakerMask speakers) {
    const FlacPointer<FLAC__Metadata_Chain> chain(FLAC__metadata_chain_new(),
                                                  FLAC__metadata_chain_delete);
    const FlacPointer<FLAC__Metadata_Iterator> blocks(FLAC__metadata_iterator_new(),
                                                      FLAC__metadata_iterator_delete);
    if (!chain || !blocks || !FLAC__metadata_chain_read(chain.get(), file.c_str())) return false;
    FLAC__metadata_iterator_init(blocks.get(), chain.get());
    while (FLAC__metadata_iterator_get_block_type(blocks.get()) !=
           FLAC__METADATA_TYPE_VORBIS_COMMENT) {
        if (!FLAC__metadata_iterator_next(blocks.get())) return false;
    }
    std::array<char, 64> text{};
    const int length = std::snprintf(text.data(), text.size(), "%s=0x%04X", speakers_tag, speakers);
    const FLAC__StreamMetadata_VorbisComment_Entry tag{static_cast<FLAC__uint32>(length),
                                                       reinterpret_cast<FLAC__byte*>(text.data())};
    return FLAC__metadata_object_vorbiscomment_append_comment(
               FLAC__metadata_iterator_get_block(blocks.get()), tag, /*copy=*/true) &&
           FLAC__metadata_chain_write(chain.get(), /*use_padding=*/true,
                                      /*preserve_file_stats=*/false);
}

}  // namespace ffdn
