// Reads a sound file round and round, in bounded memory. Blocks, so not for the audio thread.
#pragma once

#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "server/sound_files/sound_reader.hpp"

namespace ffdn {

class SoundLoop {
public:
    /// Throws FileError.
    SoundLoop(const std::filesystem::path& file, const Warn& warn);

    [[nodiscard]] const SoundFormat& format() const { return reader_.format(); }

    /// The next frames, interleaved, never none, and valid until the next call. If the file is
    /// damaged part of the way in, what comes before is looped, with a warning. Throws FileError if
    /// no sound can be had.
    std::span<const float> next();

private:
    std::span<const float> read_until_damage();
    void start_again();
    std::span<const float> next_from_memory();

    std::string name_;
    Warn warn_;
    SoundReader reader_;
    /// Counts from the last start.
    std::size_t samples_read_ = 0;
    bool has_reported_damage_ = false;

    /// A short file is kept, or its decoder, which may be a process, would be started all the time.
    std::vector<float> kept_;
    bool plays_from_memory_ = false;
    std::size_t position_in_memory_ = 0;
};

}  // namespace ffdn
