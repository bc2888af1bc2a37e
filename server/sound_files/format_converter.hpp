// Brings blocks of sound to one rate and one number of channels. Allocates, so not for the audio
// thread.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "server/sound_files/sound_format.hpp"

struct soxr;

namespace ffdn {

/// Throws FileError if a file's rate is too absurd to convert.
void check_convertible_rate(const std::string& file_name, int sample_rate);

/// Samples are interleaved. What it returns is valid until the next call, and may be empty, since
/// the resampler looks ahead.
class FormatConverter {
public:
    /// The file is named in errors.
    FormatConverter(std::string file_name, const SoundFormat& target);

    /// Sound in the target's format passes untouched. Blocks of one rate join without a seam.
    /// Throws FileError if the rate is absurd, or if speakers would have to be dropped.
    std::span<const float> convert(std::span<const float> samples, const SoundFormat& format);

    /// What the resampler still holds, at the end of the sound.
    std::span<const float> flush();

private:
    std::span<const float> with_target_channels(std::span<const float> samples,
                                                std::size_t channels);
    void start_resampler(int sample_rate);
    /// Appends to `resampled_`. With no samples, it drains the resampler.
    void resample(std::span<const float> samples);

    std::string file_name_;
    SoundFormat target_;
    int source_rate_;
    /// Null while the source has the target's rate.
    std::unique_ptr<soxr, void (*)(soxr*)> resampler_;
    std::vector<float> mixed_;
    std::vector<float> resampled_;
};

}  // namespace ffdn
