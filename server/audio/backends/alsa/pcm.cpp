#include "server/audio/backends/alsa/pcm.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <thread>
#include <utility>

#include <poll.h>

namespace ffdn {
namespace {

using FormatPair = std::pair<snd_pcm_format_t, PcmFormat>;

/// The best first.
constexpr std::array<FormatPair, 5> pcm_formats{{{SND_PCM_FORMAT_FLOAT_LE, PcmFormat::float_le},
                                                 {SND_PCM_FORMAT_S32_LE, PcmFormat::s32_le},
                                                 {SND_PCM_FORMAT_S24_3LE, PcmFormat::s24_3le},
                                                 {SND_PCM_FORMAT_S24_LE, PcmFormat::s24_le},
                                                 {SND_PCM_FORMAT_S16_LE, PcmFormat::s16_le}}};

/// Reading and writing come first, since every plug-in does them well.
constexpr std::array pcm_accesses{SND_PCM_ACCESS_RW_INTERLEAVED, SND_PCM_ACCESS_RW_NONINTERLEAVED,
                                  SND_PCM_ACCESS_MMAP_INTERLEAVED,
                                  SND_PCM_ACCESS_MMAP_NONINTERLEAVED};

constexpr int longest_poll_ms = 100;
constexpr std::chrono::microseconds pause_after_false_alarm{200};

}  // namespace

AlsaPcm::AlsaPcm(const FoundPcm& found, PcmDirection direction, std::size_t channels)
    : found_(found), direction_(direction), used_channels_(channels) {
    require(open_alsa_pcm(pcm_, found.pcm, direction), "it doesn't open");
}

void AlsaPcm::require(int result, const std::string& what) const {
    if (result >= 0) return;
    // RtAudio asks for other settings, so it may get past a refusal, but not past anything else.
    using enum DeviceError::Kind;
    throw DeviceError(result == -EINVAL ? driver_failed : unusable,
                      "ALSA can't open the " + word_for(direction_) + " '" + found_.name +
                          "': " + what + " (" + snd_strerror(result) + ")");
}

/// Each step narrows what the later ones can have, so what matters most comes first.
AlsaHandle<snd_pcm_hw_params_t> AlsaPcm::narrowed_to(PcmTiming& timing) const {
    auto owner = alsa_new(snd_pcm_hw_params_malloc);
    snd_pcm_hw_params_t* const params = owner.get();
    snd_pcm_t* const pcm = handle();
    require(snd_pcm_hw_params_any(pcm, params), "it offers no settings");

    const bool has_access = std::ranges::any_of(pcm_accesses, [&](snd_pcm_access_t access) {
        return snd_pcm_hw_params_set_access(pcm, params, access) >= 0;
    });
    require(has_access ? 0 : -EINVAL, "it lays its channels out in an unknown way");

    auto channels = static_cast<unsigned>(found_.channels_to_open(used_channels_));
    require(snd_pcm_hw_params_set_channels_min(pcm, params, &channels), "it has too few channels");
    require(snd_pcm_hw_params_set_rate_near(pcm, params, &timing.sample_rate, nullptr),
            "it takes no sample rate");

    const bool has_format = std::ranges::any_of(pcm_formats, [&](const FormatPair& format) {
        return snd_pcm_hw_params_set_format(pcm, params, format.first) >= 0;
    });
    require(has_format ? 0 : -EINVAL,
            "its sample format is none of FLOAT_LE, S32_LE, S24_3LE, S24_LE and S16_LE, so put "
            "'plughw:' in place of 'hw:'");
    require(snd_pcm_hw_params_set_channels_first(pcm, params, &channels), "it takes no channels");

    snd_pcm_uframes_t period = timing.period;
    require(snd_pcm_hw_params_set_period_size_near(pcm, params, &period, nullptr),
            "it takes no period");
    timing.period = period;
    return owner;
}

PcmTiming AlsaPcm::nearest(PcmTiming wish) const {
    const auto params = narrowed_to(wish);
    return wish;
}

void AlsaPcm::configure(PcmTiming timing, std::size_t blocks_in_buffer) {
    block_ = timing.period;
    const unsigned sample_rate = timing.sample_rate;
    const auto params = narrowed_to(timing);
    require(timing.sample_rate == sample_rate ? 0 : -EINVAL, "its sample rate has changed");
    snd_pcm_uframes_t buffer = blocks_in_buffer * block_;
    require(snd_pcm_hw_params_set_buffer_size_near(handle(), params.get(), &buffer),
            "it takes no buffer");
    require(buffer > block_ ? 0 : -EINVAL, "its buffer is too short for this audio.block");
    require(snd_pcm_hw_params(handle(), params.get()), "it refuses the settings that it offered");
    buffer_frames_ = direction_ == PcmDirection::capture
                         ? buffer
                         : std::min<std::size_t>(buffer, blocks_in_buffer * block_);
    unused_frames_ = buffer - buffer_frames_;

    snd_pcm_format_t format{};
    unsigned channels = 0;
    snd_pcm_hw_params_get_access(params.get(), &access_);
    snd_pcm_hw_params_get_format(params.get(), &format);
    snd_pcm_hw_params_get_channels(params.get(), &channels);
    format_ = std::ranges::find(pcm_formats, format, &FormatPair::first)->second;
    samples_.assign(channels * block_ * bytes_per_sample(format_), std::byte{});
    channel_starts_.resize(channels);

    set_thresholds();
    const int descriptors = snd_pcm_poll_descriptors_count(handle());
    require(descriptors, "it can't be waited for");
    descriptors_.resize(descriptors);
}

void AlsaPcm::set_thresholds() {
    const auto owner = alsa_new(snd_pcm_sw_params_malloc);
    snd_pcm_sw_params_t* const params = owner.get();
    const auto set = [&](int result) { require(result, "it refuses its thresholds"); };
    const std::size_t whole_buffer = buffer_frames_ + unused_frames_;
    set(snd_pcm_sw_params_current(handle(), params));
    // More than a buffer can hold, so that nothing starts before we say so. ALSA's boundary is the
    // usual value, but the pulse plug-in turns it into 32 bits of bytes, which come to 0. Its
    // stream then plays at once, and runs empty before we have filled it.
    set(snd_pcm_sw_params_set_start_threshold(handle(), params, 2 * whole_buffer));
    // Only a stream that stops when its buffer runs out reports the xrun.
    set(snd_pcm_sw_params_set_stop_threshold(handle(), params, whole_buffer));
    set(snd_pcm_sw_params_set_avail_min(handle(), params, unused_frames_ + block_));
    set(snd_pcm_sw_params(handle(), params));
}

long AlsaPcm::available() const noexcept {
    const long frames = snd_pcm_avail(handle());
    // Plug-ins may give a count whatever their state.
    switch (snd_pcm_state(handle())) {
        case SND_PCM_STATE_XRUN: return -EPIPE;
        case SND_PCM_STATE_SUSPENDED: return -ESTRPIPE;
        case SND_PCM_STATE_DISCONNECTED: return -ENODEV;
        default:
            return frames < 0 ? frames : std::max(frames - static_cast<long>(unused_frames_), 0L);
    }
}

int AlsaPcm::wait() noexcept {
    const int count = snd_pcm_poll_descriptors(handle(), descriptors_.data(),
                                               static_cast<unsigned>(descriptors_.size()));
    if (count < 0) return count;
    if (::poll(descriptors_.data(), count, longest_poll_ms) <= 0) return 0;

    // A plug-in's descriptors may be timers or pipes, whose events only it can read.
    unsigned short events = 0;
    const int result =
        snd_pcm_poll_descriptors_revents(handle(), descriptors_.data(), count, &events);
    const long frames = available();
    if (frames < 0) return static_cast<int>(frames);
    if (result < 0) return result;
    if ((events & (POLLERR | POLLHUP | POLLNVAL)) != 0) return -EPIPE;
    // A plug-in's descriptor may stay ready with less than a block. To spin at real-time priority
    // would starve the thread that has to bring the rest.
    if (std::cmp_less(frames, block_)) std::this_thread::sleep_for(pause_after_false_alarm);
    return 0;
}

long AlsaPcm::transfer(std::size_t first, std::size_t frames) noexcept {
    for (std::size_t channel = 0; channel < channel_starts_.size(); ++channel) {
        channel_starts_[channel] = &samples_[offset_of(channel, first)];
    }
    const bool reads = direction_ == PcmDirection::capture;
    const bool mapped =
        access_ == SND_PCM_ACCESS_MMAP_INTERLEAVED || access_ == SND_PCM_ACCESS_MMAP_NONINTERLEAVED;
    long result = 0;
    if (!is_interleaved()) {
        const auto move = reads ? (mapped ? snd_pcm_mmap_readn : snd_pcm_readn)
                                : (mapped ? snd_pcm_mmap_writen : snd_pcm_writen);
        result = move(handle(), channel_starts_.data(), frames);
    } else if (reads) {
        result =
            (mapped ? snd_pcm_mmap_readi : snd_pcm_readi)(handle(), channel_starts_[0], frames);
    } else {
        result =
            (mapped ? snd_pcm_mmap_writei : snd_pcm_writei)(handle(), channel_starts_[0], frames);
    }
    return result == -EAGAIN ? 0 : result;
}

long AlsaPcm::delay() const noexcept {
    snd_pcm_sframes_t frames = 0;
    return snd_pcm_delay(handle(), &frames) < 0 ? 0 : std::max(frames, 0L);
}

bool AlsaPcm::is_interleaved() const noexcept {
    return access_ == SND_PCM_ACCESS_RW_INTERLEAVED || access_ == SND_PCM_ACCESS_MMAP_INTERLEAVED;
}

std::size_t AlsaPcm::offset_of(std::size_t channel, std::size_t frame) const noexcept {
    return bytes_per_sample(format_) *
           (is_interleaved() ? frame * channel_starts_.size() + channel : channel * block_ + frame);
}

void AlsaPcm::decode(float* const* channels) const noexcept FFDN_NONBLOCKING {
    for (std::size_t channel = 0; channel < used_channels_; ++channel) {
        decode_pcm(format_, &samples_[offset_of(channel, 0)], offset_of(0, 1), channels[channel],
                   block_);
    }
}

void AlsaPcm::encode(const float* const* channels) noexcept FFDN_NONBLOCKING {
    for (std::size_t channel = 0; channel < used_channels_; ++channel) {
        encode_pcm(format_, channels[channel], &samples_[offset_of(channel, 0)], offset_of(0, 1),
                   block_);
    }
}

void AlsaPcm::fill_with_silence() noexcept { std::ranges::fill(samples_, std::byte{}); }

}  // namespace ffdn
