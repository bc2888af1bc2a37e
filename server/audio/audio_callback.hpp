// The joint between a source of callbacks, a device or the built-in clock, and the Processor.
// That source's thread calls `render`; other threads call the rest.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/engine/realtime.hpp"

namespace ffdn {

class InputLoop;
class LoadMeter;
class Processor;
class Recorder;

/// All that a callback works on.
struct CallbackTargets {
    Processor* processor = nullptr;
    LoadMeter* meter = nullptr;
    /// Stands in for the source's input, if there is one.
    InputLoop* input_loop = nullptr;
    Recorder* recorder = nullptr;
};

class AudioCallback {
public:
    /// A source with fewer inputs than the Processor repeats its last; one with none gives silence.
    AudioCallback(std::size_t inputs, std::size_t outputs) : inputs_(inputs), outputs_(outputs) {}

    /// The buffers hold one channel after another. The output is silence while nothing is attached.
    void render(const float* input, float* output, std::size_t frames,
                bool xrun) noexcept FFDN_NONBLOCKING;

    /// The targets's Processor has as many outputs as the source. No other AudioCallback may hold
    /// it.
    void attach(const CallbackTargets& targets);

    /// Waits for a callback that is under way. After this, none touches the targets.
    void detach();

    /// How often the source has called, attached or not.
    [[nodiscard]] std::uint64_t callbacks() const { return callbacks_; }

    /// Asks the kernel about the thread that called last.
    [[nodiscard]] bool has_realtime_priority() const;

private:
    void process(const float* input, float* output, std::size_t frames) noexcept;

    std::size_t inputs_;
    std::size_t outputs_;

    // Written only while detached.
    CallbackTargets targets_;
    std::vector<float> own_input_;
    std::vector<float*> own_channels_;
    std::vector<const float*> input_channels_;
    std::vector<float*> output_channels_;

    std::atomic<bool> attached_ = false;
    std::atomic<bool> rendering_ = false;
    std::atomic<std::uint64_t> callbacks_ = 0;
    std::atomic<int> thread_id_ = 0;
};

}  // namespace ffdn
