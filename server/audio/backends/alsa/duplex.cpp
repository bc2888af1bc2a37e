#include "server/audio/backends/alsa/duplex.hpp"

#include <algorithm>
#include <cerrno>
#include <utility>

namespace ffdn {
namespace {

PcmTiming common_timing(const AlsaPcm& capture, const AlsaPcm& playback, PcmTiming wish) {
    // Each answers the other's offer, since either may have only one rate or period.
    const PcmTiming input = capture.nearest(playback.nearest(wish));
    const PcmTiming output = playback.nearest(input);
    if (input.sample_rate != output.sample_rate) {
        throw DeviceError(DeviceError::Kind::unusable,
                          "the ALSA input runs at " + std::to_string(input.sample_rate) +
                              " Hz and the output at " + std::to_string(output.sample_rate) +
                              " Hz; set audio.sample_rate to a rate that both have, or put "
                              "'plughw:' in place of 'hw:' to have one converted");
    }
    return {output.sample_rate, std::max(input.period, output.period)};
}

}  // namespace

AlsaDuplex::AlsaDuplex(const AlsaRoute& route, std::size_t blocks_in_buffer)
    : playback_(route.output, PcmDirection::playback, route.outputs) {
    const PcmTiming wish{static_cast<unsigned>(route.sample_rate), route.block};
    if (route.input) capture_.emplace(*route.input, PcmDirection::capture, route.inputs);
    timing_ = capture_ ? common_timing(*capture_, playback_, wish) : playback_.nearest(wish);
    playback_.configure(timing_, blocks_in_buffer);
    if (capture_) {
        // Room in the input's buffer adds no latency.
        capture_->configure(timing_, blocks_in_buffer + 1);
        linked_ = snd_pcm_link(playback_.handle(), capture_->handle()) >= 0;
    }
}

int AlsaDuplex::start(const std::stop_token& stop) noexcept {
    // A link passes these on to the other card, but not to the plug-ins in front of it.
    snd_pcm_drop(playback_.handle());
    if (capture_) snd_pcm_drop(capture_->handle());
    int result = snd_pcm_prepare(playback_.handle());
    if (result >= 0 && capture_) result = snd_pcm_prepare(capture_->handle());
    if (result < 0) return result;

    playback_.fill_with_silence();
    const long head_start = capture_ && !linked_ ? start_capture_alone(*capture_, stop) : 0;
    if (head_start < 0) return static_cast<int>(head_start);
    for (std::size_t left = playback_.buffer_frames() - head_start; left > 0;) {
        const long written = playback_.transfer(0, std::min(left, timing_.period));
        if (written < 0) return static_cast<int>(written);
        if (written == 0) break;  // a plug-in may hold less than it said
        left -= written;
    }
    return snd_pcm_start(playback_.handle());
}

/// An input may take longer to get going than the output's buffer lasts, so the output waits for
/// it. Returns the frames that the input is then ahead by, which are less than a block.
long AlsaDuplex::start_capture_alone(AlsaPcm& capture, const std::stop_token& stop) noexcept {
    const int started = snd_pcm_start(capture.handle());
    if (started < 0) return started;
    const long first = wait_for_block(capture, stop);
    if (first < 0) return first;
    const auto block = static_cast<long>(timing_.period);
    for (long left = first; left >= block; left -= block) {
        const int result = transfer_block(capture, stop);
        if (result < 0) return result;
    }
    return std::min(capture.available(), block - 1);
}

/// Returns the frames that are available.
long AlsaDuplex::wait_for_block(AlsaPcm& pcm, const std::stop_token& stop) const noexcept {
    while (!stop.stop_requested()) {
        const long frames = pcm.available();
        if (frames < 0 || std::cmp_greater_equal(frames, timing_.period)) return frames;
        const int result = pcm.wait();
        if (result < 0) return result;
    }
    return -ECANCELED;
}

int AlsaDuplex::transfer_block(AlsaPcm& pcm, const std::stop_token& stop) const noexcept {
    for (std::size_t done = 0; done < timing_.period;) {
        if (stop.stop_requested()) return -ECANCELED;
        long result = pcm.transfer(done, timing_.period - done);
        if (result == 0) result = pcm.wait();
        if (result < 0) return static_cast<int>(result);
        done += result;
    }
    return 0;
}

int AlsaDuplex::read(const std::stop_token& stop) noexcept {
    long captured = capture_ ? wait_for_block(*capture_, stop) : 0;
    const long room = captured < 0 ? captured : wait_for_block(playback_, stop);
    if (room < 0 || !capture_) return static_cast<int>(std::min(room, 0L));

    captured = capture_->available();  // more has come while the output had no room
    if (captured < 0) return static_cast<int>(captured);
    buffered_frames_ = captured + static_cast<long>(playback_.buffer_frames()) - room;
    return transfer_block(*capture_, stop);
}

int AlsaDuplex::write(const std::stop_token& stop) noexcept {
    return transfer_block(playback_, stop);
}

void AlsaDuplex::decode(float* const* channels) const noexcept FFDN_NONBLOCKING {
    if (capture_) capture_->decode(channels);
}

void AlsaDuplex::encode(const float* const* channels) noexcept FFDN_NONBLOCKING {
    playback_.encode(channels);
}

}  // namespace ffdn
