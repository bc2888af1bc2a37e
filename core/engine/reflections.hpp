// Early reflections on the audio thread: the sound that is on its way to the walls, and the program
// that reads it. One program takes over from another in mid-sound.
// Built off the audio thread, used on it.
#pragma once

#include <atomic>
#include <memory>
#include <optional>

#include "core/dsp/channel_filter.hpp"
#include "core/dsp/fade.hpp"
#include "core/dsp/multitap_delay.hpp"
#include "core/dsp/stereo_convolver.hpp"
#include "core/engine/reverb_input.hpp"

namespace ffdn {

/// A ReflectionFilter, laid out for the kernels.
struct ReflectionProgram {
    explicit ReflectionProgram(const ReflectionFilter& filter);

    SparseTaps spreading;
    std::array<ChannelFilter, 2> losses;
    SparseTaps placing;
};

class Reflections;

struct ReflectionSetup {
    /// Null while `early` is off.
    std::shared_ptr<Reflections> reflections;
    std::shared_ptr<ReflectionProgram> program;
    /// 0 while the sound is frozen, otherwise 1.
    float send = 0;
};

class Reflections {
public:
    /// What every program that it will run stays within. The lengths are in frames.
    struct Shape {
        std::size_t inputs;
        std::size_t outputs;
        std::size_t longest_spreading;
        std::size_t longest_placing;
    };

    /// With a `recorded` response, that stands between spreading and placing, and the losses don't.
    Reflections(const Shape& shape, const StereoResponse* recorded, BlockSize block_size);

    /// Call as a crossfade starts.
    static void change(const ReflectionSetup& before, const ReflectionSetup& now) noexcept;

    /// As Voice::step. In a fade, reflections that enter have no `before`, and those that leave
    /// have no `now`.
    Rows step(const ReflectionSetup* before, const ReflectionSetup* now, Fade fade,
              const ReverbInput& feed) noexcept;

    /// For any thread.
    [[nodiscard]] bool is_awake() const noexcept {
        return frames_left_.load(std::memory_order_relaxed) > 0;
    }

private:
    void read(MultitapDelay& delay, SparseTaps& before, SparseTaps& now, Fade fade,
              Rows out) noexcept;
    void apply_losses(ReflectionProgram& program, Rows out) noexcept;

    BlockSize block_size_;
    std::size_t outputs_;
    /// How long input takes to leave every delay and filter.
    std::size_t hidden_frames_;
    GainRow send_;

    MultitapDelay before_walls_;
    RowBuffer bursts_;
    std::optional<StereoConvolver> convolver_;
    MultitapDelay after_walls_;
    RowBuffer output_;
    /// What the program before gives, while it fades out.
    RowBuffer faded_;

    std::atomic<std::size_t> frames_left_{0};
};

}  // namespace ffdn
