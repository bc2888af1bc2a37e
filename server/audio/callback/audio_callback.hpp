// The audio callback, which every back end calls from its own audio thread. It passes the audio
// through whichever Processor is attached. That thread calls `render`; other threads call the rest.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <vector>

#include "core/dsp/realtime.hpp"
#include "server/audio/callback/rest_rule.hpp"

namespace ffdn {

class InputLoop;
class LoadMeter;
class Processor;
class Recorder;

/// All that a callback works on.
struct CallbackTargets {
    Processor* processor = nullptr;
    LoadMeter* meter = nullptr;
    /// Stands in for the device's input, if there is one.
    InputLoop* input_loop = nullptr;
    Recorder* recorder = nullptr;
};

/// The sound of these input channels comes out of those output channels.
struct SignalPath {
    std::vector<std::size_t> inputs;
    std::vector<std::size_t> outputs;

    bool operator==(const SignalPath&) const = default;
};

class AudioCallback {
public:
    /// A stream with fewer inputs than the Processor repeats its last; one with none gives silence.
    AudioCallback(std::size_t inputs, std::size_t outputs) : inputs_(inputs), outputs_(outputs) {}

    /// Takes one pointer for each channel, and any number of frames. The output is silence while
    /// nothing is attached.
    void render(const float* const* inputs, float* const* outputs,
                std::size_t frames) noexcept FFDN_NONBLOCKING;

    /// Reports a dropout, from any thread.
    void count_xrun() noexcept FFDN_NONBLOCKING { ++new_xruns_; }

    /// A server that freewheels waits for each callback, so its time counts for nothing.
    void set_freewheeling(bool is_on) noexcept { is_freewheeling_ = is_on; }

    /// The Processor has as many outputs as the stream. No other AudioCallback may hold it.
    void attach(const CallbackTargets& targets);

    /// Waits for a callback that is under way. After this, none touches the targets.
    void detach();

    /// Call it now and then: a sound server's library may set RLIMIT_RTTIME at any time.
    void follow_kernel_limit();

    /// How often the stream has called, attached or not.
    [[nodiscard]] std::uint64_t callbacks() const { return callbacks_; }

    /// Asks the kernel about the thread that called last.
    [[nodiscard]] bool has_realtime_priority() const;

    /// One for each reverb that was attached last, in the stream's channels.
    [[nodiscard]] std::vector<SignalPath> signal_paths() const;

private:
    void process(const float* const* inputs, float* const* outputs, std::size_t frames) noexcept;
    void play_piece(const float* const* inputs, float* const* outputs, std::size_t offset,
                    std::size_t frames) noexcept;

    std::size_t inputs_;
    std::size_t outputs_;

    // Written only while detached.
    CallbackTargets targets_;
    std::vector<float> own_input_;
    std::vector<float*> own_channels_;
    std::vector<const float*> input_channels_;
    std::vector<float*> output_channels_;
    double seconds_per_frame_ = 0;
    double ticks_per_second_ = 1;

    RestRule rest_rule_;
    std::atomic<double> kernel_limit_seconds_ = 0;

    std::atomic<bool> is_freewheeling_ = false;
    std::atomic<bool> attached_ = false;
    std::atomic<bool> rendering_ = false;
    std::atomic<std::uint64_t> callbacks_ = 0;
    std::atomic<unsigned> new_xruns_ = 0;
    std::atomic<int> thread_id_ = 0;

    // The audio thread never touches these.
    mutable std::mutex paths_mutex_;
    std::vector<SignalPath> paths_;
};

}  // namespace ffdn
