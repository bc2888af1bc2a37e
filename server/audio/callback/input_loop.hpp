// Plays a sound file round and round, for --input-file. The audio thread calls `play`, which only
// empties a queue; a thread of its own reads the file and resamples it.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <span>

namespace ffdn {

class InputLoop {
public:
    /// Reads the first seconds, and is then ready to play at the file's rate. Throws FileError.
    explicit InputLoop(const std::filesystem::path& file);
    ~InputLoop();
    InputLoop(const InputLoop&) = delete;
    InputLoop& operator=(const InputLoop&) = delete;

    [[nodiscard]] int file_sample_rate() const;

    /// Doesn't wait. After a moment's silence, the sound goes on from where it was. The rate must
    /// not change during a call of `play`.
    void set_sample_rate(int sample_rate);

    /// The file's channels repeat if there are more to fill. If the disk has fallen seconds behind,
    /// there is silence and the log says so.
    void play(std::span<float* const> channels, std::size_t frames) noexcept;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace ffdn
