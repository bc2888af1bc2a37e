#include "server/audio/callback/audio_callback.hpp"

#include <algorithm>
#include <chrono>
#include <thread>

#include <pthread.h>
#include <sched.h>

#include "core/api/processor.hpp"
#include "server/audio/callback/input_loop.hpp"
#include "server/audio/callback/load_meter.hpp"
#include "server/audio/callback/recorder.hpp"
#include "server/audio/callback/ticks.hpp"

namespace ffdn {
namespace {

/// Longer callbacks are cut into pieces of this many frames.
constexpr std::size_t longest_piece = 1024;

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
    const unsigned xruns = new_xruns_.exchange(0);

    // This sets its flag and reads the other; `detach` does the reverse. One must see the other's.
    rendering_ = true;
    if (attached_) {
        const std::int64_t start = ticks_now();
        process(inputs, outputs, frames);
        targets_.meter->count(frames, ticks_now() - start, xruns);
    } else {
        for (std::size_t channel = 0; channel < outputs_; ++channel) {
            std::fill_n(outputs[channel], frames, 0.0F);
        }
    }
    rendering_ = false;
}

void AudioCallback::process(const float* const* inputs, float* const* outputs,
                            std::size_t frames) noexcept {
    const bool own_input = targets_.input_loop != nullptr || inputs_ == 0;
    for (std::size_t done = 0; done < frames; done += longest_piece) {
        const std::size_t piece = std::min(longest_piece, frames - done);
        for (std::size_t channel = 0; channel < input_channels_.size(); ++channel) {
            input_channels_[channel] =
                own_input ? own_channels_[channel] : inputs[std::min(channel, inputs_ - 1)] + done;
        }
        for (std::size_t channel = 0; channel < outputs_; ++channel) {
            output_channels_[channel] = outputs[channel] + done;
        }
        if (targets_.input_loop != nullptr) targets_.input_loop->play(own_channels_, piece);
        targets_.processor->process(input_channels_.data(), output_channels_.data(), piece);
        if (targets_.recorder != nullptr) targets_.recorder->record(output_channels_.data(), piece);
    }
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
    attached_ = true;

    const std::scoped_lock lock(paths_mutex_);
    paths_ = std::move(paths);
}

void AudioCallback::detach() {
    attached_ = false;
    while (rendering_) std::this_thread::sleep_for(std::chrono::microseconds(100));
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
