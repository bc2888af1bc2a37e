#include "server/sound_files/uploaded_sound.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <string_view>
#include <system_error>
#include <utility>

#include <sys/mman.h>

#include "server/sound_files/decoder.hpp"

namespace ffdn {
namespace {

/// The decoders read from a descriptor, and libFLAC opens it again by its name in /proc.
FileDescriptor file_in_memory(std::string_view bytes) {
    const auto give_up = [] { throw std::system_error(errno, std::generic_category()); };
    FileDescriptor file(::memfd_create("upload", MFD_CLOEXEC));
    if (!file.is_open()) give_up();
    while (!bytes.empty()) {
        const ssize_t written =
            TEMP_FAILURE_RETRY(::write(file.number(), bytes.data(), bytes.size()));
        if (written < 0) give_up();
        bytes.remove_prefix(written);
    }
    return file;
}

std::unique_ptr<Decoder> open_common_format(const InputFile& file, const Warn& warn) {
    constexpr auto chunked =
        std::to_array<std::string_view>({"RIFF", "RIFX", "RF64", "riff", "caff"});
    const std::string start = file.bytes_at(0, 4);
    const bool is_aiff = start == "FORM" && file.bytes_at(8, 3) == "AIF";
    if (start == "OggS") return open_ogg_decoder(file, warn);
    if (start == "fLaC") return open_flac_decoder(file, warn);
    if (is_aiff || std::ranges::count(chunked, start) > 0) {
        return open_uploaded_sndfile_decoder(file, warn);
    }
    if (start.starts_with('\xFF') || file.tag_bytes() > 0) {
        if (auto decoder = open_mpeg_decoder(file, warn)) return decoder;
    }
    throw UnknownFormat("it is not WAV, AIFF, CAF, FLAC, Ogg or MP3");
}

Recording decode_within(const InputFile& file, const DecodingLimits& limits, const Warn& warn,
                        const std::stop_token& stop) {
    const std::unique_ptr<Decoder> decoder = open_common_format(file, warn);
    const SoundFormat format = decoder->format();
    Recording recording{format.sample_rate, Audio(format.channels), format.speakers, format.roles};
    std::size_t frames = 0;
    for (auto block = decoder->next(); !block.empty(); block = decoder->next()) {
        if (stop.stop_requested()) file.fail("its reading was stopped");
        if (decoder->format().sample_rate != format.sample_rate ||
            decoder->format().channels != format.channels) {
            file.fail("its sample rate or channels change at " +
                      seconds_text(static_cast<std::int64_t>(frames), format.sample_rate));
        }
        frames += block.size() / format.channels;
        if (std::cmp_greater(frames, std::int64_t{limits.most_seconds} * format.sample_rate)) {
            file.fail("it is longer than the limit of " + std::to_string(limits.most_seconds) +
                      " s");
        }
        if (frames * format.channels > limits.most_samples) {
            file.fail("it is longer than the limit of " + std::to_string(limits.most_samples) +
                      " samples in all");
        }
        for (std::size_t at = 0; at < block.size(); ++at) {
            recording.channels[at % format.channels].push_back(block[at]);
        }
    }
    return recording;
}

}  // namespace

Recording decode_uploaded_sound(std::string bytes, const std::string& name,
                                const DecodingLimits& limits, const Warn& warn,
                                const std::stop_token& stop) {
    const FileDescriptor memory = file_in_memory(std::exchange(bytes, {}));
    const std::string path = "/proc/self/fd/" + std::to_string(memory.number());
    // The decoders' messages start with that path, which would tell the user nothing.
    const auto cause_in = [&path](std::string_view message) {
        if (message.starts_with(path + ": ")) message.remove_prefix(path.size() + 2);
        return std::string(message);
    };
    const Warn warn_by_name = [&](const std::string& line) { warn(name + ": " + cause_in(line)); };
    try {
        return decode_within(InputFile(path), limits, warn_by_name, stop);
    } catch (const UnknownFormat& refusal) {
        throw FileError(name, std::string("can't read it as sound: ") + refusal.what());
    } catch (const FileError& error) {
        throw FileError(name, cause_in(error.what()));
    }
}

}  // namespace ffdn
