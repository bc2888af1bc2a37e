#include "server/audio/callback/audio_callback.hpp"

#include <algorithm>
#include <chrono>
#include <thread>
#include <utility>

#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>

#include "core/api/processor.hpp"
#include "server/audio/callback/input_loop.hpp"
#include "server/audio/callback/load_meter.hpp"
#include "server/audio/callback/recorder.hpp"
#include "server/audio/callback/ticks.hpp"

namespace ffdn {
namespace {

/// Longer callbacks are cut into pieces of this many frames, so that even the heaviest settings
/// can't keep the thread long from its rest.
constexpr std::size_t longest_piece = 64;

/// Like gettid, but with no system call: Linux spells a thread's id into its CPU clock's.
int own_thread_id() noexcept {
    clockid_t clock = 0;
    return pthread_getcpuclockid(pthread_self(), &clock) == 0 ? ~(clock >> 3) : 0;
}

std::vector<SignalPath> paths_through(const Layout& layout, std::size_t stream_inputs) {
    std::vector<SignalPath> paths;
    if (stream_inputs == 0) return paths;
    for (const ReverbLayout& reverb : layout.reverbs) {
        SignalPath& path = paths.emplace_back(SignalPath{reverb.inputs, reverb.outputs});
        for (std::size_t& input : path.inputs) input = std::min(input, stream_inputs - 1);
    }
    return paths;
}

}  // namespace

void AudioCallback::render(const float* const* inputs, float* const* outputs,
                           std::size_t frames) noexcept FFDN_NONBLOCKING {
    thread_id_ = own_thread_id();
    ++callbacks_;

    // This sets its flag and reads the other; `detach` does the reverse. One must see the other's.
    rendering_ = true;
    if (attached_) {
        process(inputs, outputs, frames);
    } else {
        new_xruns_ = 0;
        for (std::size_t channel = 0; channel < outputs_; ++channel) {
            std::fill_n(outputs[channel], frames, 0.0F);
        }
    }
    rendering_ = false;
}

void AudioCallback::process(const float* const* inputs, float* const* outputs,
                            std::size_t frames) noexcept {
    const auto seconds_of = [&](std::size_t n) {
        return static_cast<double>(n) * seconds_per_frame_;
    };
    CallbackReport report{.frames = frames, .xruns = new_xruns_.exchange(0)};
    rest_rule_.begin_callback(seconds_of(frames), kernel_limit_seconds_);
    const std::int64_t start = ticks_now();
    const bool is_timed = !is_freewheeling_;
    double busy_seconds = 0;
    for (std::size_t done = 0; done < frames; done += longest_piece) {
        const std::size_t piece = std::min(longest_piece, frames - done);
        const bool rests = rest_rule_.is_resting();
        play_piece(inputs, outputs, done, piece);
        const std::int64_t before =
            std::exchange(report.elapsed_ticks, is_timed ? ticks_now() - start : 0);
        busy_seconds +=
            rest_rule_.count(seconds_of(piece), static_cast<double>(report.elapsed_ticks - before) /
                                                    ticks_per_second_);
        if (rests) report.rested_frames += piece;
        if (!rests && rest_rule_.is_resting()) ++report.xruns;
    }
    report.busy_ticks = static_cast<std::int64_t>(busy_seconds * ticks_per_second_);
    targets_.meter->count(report);
}

void AudioCallback::play_piece(const float* const* inputs, float* const* outputs,
                               std::size_t offset, std::size_t frames) noexcept {
    const bool own_input = targets_.input_loop != nullptr || inputs_ == 0;
    for (std::size_t channel = 0; channel < input_channels_.size(); ++channel) {
        input_channels_[channel] =
            own_input ? own_channels_[channel] : inputs[std::min(channel, inputs_ - 1)] + offset;
    }
    for (std::size_t channel = 0; channel < outputs_; ++channel) {
        output_channels_[channel] = outputs[channel] + offset;
    }
    if (targets_.input_loop != nullptr) targets_.input_loop->play(own_channels_, frames);
    if (rest_rule_.is_resting()) {
        for (float* const output : output_channels_) std::fill_n(output, frames, 0.0F);
    } else {
        targets_.processor->process(input_channels_.data(), output_channels_.data(), frames);
    }
    if (targets_.recorder != nullptr) targets_.recorder->record(output_channels_.data(), frames);
}

void AudioCallback::attach(const CallbackTargets& targets) {
    detach();
    targets_ = targets;
    const std::size_t inputs = targets.processor->layout().input_channels;
    own_input_.assign(inputs * longest_piece, 0);
    own_channels_.resize(inputs);
    for (std::size_t channel = 0; channel < inputs; ++channel) {
        own_channels_[channel] = &own_input_[channel * longest_piece];
    }
    input_channels_.resize(inputs);
    output_channels_.resize(outputs_);
    std::vector<SignalPath> paths = paths_through(targets.processor->layout(), inputs_);
    seconds_per_frame_ = 1 / targets.processor->layout().sample_rate;
    ticks_per_second_ = ticks_per_second();
    follow_kernel_limit();
    attached_ = true;

    const std::scoped_lock lock(paths_mutex_);
    paths_ = std::move(paths);
}

void AudioCallback::detach() {
    attached_ = false;
    while (rendering_) std::this_thread::sleep_for(std::chrono::microseconds(100));
}

void AudioCallback::follow_kernel_limit() {
    rlimit microseconds{.rlim_cur = RLIM_INFINITY, .rlim_max = RLIM_INFINITY};
    getrlimit(RLIMIT_RTTIME, &microseconds);
    // A limit near 0 is there to forbid real-time priority, and must not stop the sound.
    kernel_limit_seconds_ = std::max(0.02, static_cast<double>(microseconds.rlim_cur) / 1e6);
}

bool AudioCallback::has_realtime_priority() const {
    const int thread = thread_id_;
    const int policy =
        thread == 0 ? SCHED_OTHER : sched_getscheduler(thread) & ~SCHED_RESET_ON_FORK;
    return policy == SCHED_FIFO || policy == SCHED_RR;
}

std::vector<SignalPath> AudioCallback::signal_paths() const {
    const std::scoped_lock lock(paths_mutex_);
    return paths_;
}

}  // namespace ffdn
