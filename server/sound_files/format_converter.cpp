#include "server/sound_files/format_converter.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include <soxr.h>

#include "server/settings/file_error.hpp"

namespace ffdn {

void check_convertible_rate(const std::string& file_name, int sample_rate) {
    if (sample_rate >= 1000 && sample_rate <= 3'072'000) return;
    throw FileError(file_name, "its sample rate must be 1000 to 3072000 Hz, not " +
                                   std::to_string(sample_rate));
}

FormatConverter::FormatConverter(std::string file_name, const SoundFormat& target)
    : file_name_(std::move(file_name)),
      target_(target),
      source_rate_(target.sample_rate),
      resampler_(nullptr, soxr_delete) {}

std::span<const float> FormatConverter::convert(std::span<const float> samples,
                                                const SoundFormat& format) {
    samples = with_target_channels(samples, format.channels);
    if (!resampler_ && format.sample_rate == target_.sample_rate) return samples;
    resampled_.clear();
    if (format.sample_rate != source_rate_) {
        if (resampler_) resample({});
        start_resampler(format.sample_rate);
    }
    if (!resampler_) {
        resampled_.insert(resampled_.end(), samples.begin(), samples.end());
    } else if (!samples.empty()) {
        resample(samples);
    }
    return resampled_;
}

std::span<const float> FormatConverter::flush() {
    resampled_.clear();
    if (resampler_) resample({});
    start_resampler(target_.sample_rate);
    return resampled_;
}

std::span<const float> FormatConverter::with_target_channels(std::span<const float> samples,
                                                             std::size_t channels) {
    if (channels == target_.channels) return samples;
    if (channels > 2 && target_.channels > 1) {
        throw FileError(file_name_, "it changes from " + std::to_string(target_.channels) + " to " +
                                        std::to_string(channels) +
                                        " channels; split it into its parts");
    }
    const std::size_t frames = samples.size() / channels;
    mixed_.assign(frames * target_.channels, 0);
    for (std::size_t frame = 0; frame < frames; ++frame) {
        const std::span<const float> from = samples.subspan(frame * channels, channels);
        float* const to = &mixed_[frame * target_.channels];
        if (target_.channels == 1) {
            to[0] = std::accumulate(from.begin(), from.end(), 0.0F) / static_cast<float>(channels);
        } else {  // Mono or stereo goes to the front pair.
            to[0] = from.front();
            to[1] = from.back();
        }
    }
    return mixed_;
}

void FormatConverter::start_resampler(int sample_rate) {
    resampler_.reset();
    source_rate_ = sample_rate;
    if (sample_rate == target_.sample_rate) return;
    check_convertible_rate(file_name_, sample_rate);
    check_convertible_rate(file_name_, target_.sample_rate);
    // The defaults are interleaved floats, 20 bits of precision, linear phase and one thread.
    soxr_error_t error = nullptr;
    resampler_.reset(soxr_create(sample_rate, target_.sample_rate,
                                 static_cast<unsigned>(target_.channels), &error, nullptr, nullptr,
                                 nullptr));
    if (error != nullptr) {
        throw FileError(file_name_, std::string("can't convert its sample rate: ") + error);
    }
}

void FormatConverter::resample(std::span<const float> samples) {
    constexpr std::size_t room_frames = 4096;
    const std::size_t channels = target_.channels;
    const bool draining = samples.empty();
    std::size_t made = 0;
    do {
        const std::size_t start = resampled_.size();
        resampled_.resize(start + room_frames * channels);
        std::size_t taken = 0;
        const soxr_error_t error =
            soxr_process(resampler_.get(), draining ? nullptr : samples.data(),
                         samples.size() / channels, &taken, &resampled_[start], room_frames, &made);
        if (error != nullptr) {
            throw FileError(file_name_, std::string("can't convert its sample rate: ") + error);
        }
        resampled_.resize(start + made * channels);
        samples = samples.subspan(taken * channels);
    } while (!samples.empty() || made == room_frames);
}

}  // namespace ffdn
