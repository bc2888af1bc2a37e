// Records the output, for --output-file. The audio thread calls `record`, which only fills a queue;
// a thread of its own waits for the disk.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>

namespace ffdn {

class Recorder {
public:
    /// Throws FileError.
    Recorder(const std::filesystem::path& file, int sample_rate, std::size_t channels);
    /// Writes what is left first.
    ~Recorder();
    Recorder(const Recorder&) = delete;
    Recorder& operator=(const Recorder&) = delete;

    /// If the disk has fallen seconds behind, the frames are left out and the log says so.
    void record(const float* const* channels, std::size_t frames) noexcept;

    [[nodiscard]] bool takes(int sample_rate, std::size_t channels) const;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace ffdn
