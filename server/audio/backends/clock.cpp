#include "server/audio/backends/clock.hpp"

#include <algorithm>
#include <chrono>
#include <vector>

#include "server/audio/interruptible_sleep.hpp"

namespace ffdn {
namespace {

using Seconds = std::chrono::duration<double>;

/// Short blocks are rendered several at a time, which saves waking up.
constexpr Seconds shortest_sleep{0.004};
/// Further behind than this, as after a suspend, it skips ahead and counts an xrun.
constexpr Seconds longest_catch_up{0.5};

void keep_time(const std::stop_token& stop, AudioCallback& audio_callback, Seconds period,
               std::size_t block, std::size_t outputs) {
    std::vector<float> output(outputs * block);
    const auto start = std::chrono::steady_clock::now();
    Seconds due{0};
    while (!stop.stop_requested()) {
        const Seconds now = std::chrono::steady_clock::now() - start;
        if (now < due) {
            interruptible_sleep(stop, std::chrono::ceil<std::chrono::nanoseconds>(
                                          std::max(due - now, shortest_sleep)));
            continue;
        }
        const bool xrun = now - due > longest_catch_up;
        audio_callback.render(nullptr, output.data(), block, xrun);
        due = (xrun ? now : due) + period;
    }
}

}  // namespace

Clock::Clock(int sample_rate, std::size_t block, std::size_t outputs)
    : audio_callback_(0, outputs),
      thread_(keep_time, std::ref(audio_callback_),
              Seconds(static_cast<double>(block) / sample_rate), block, outputs) {}

}  // namespace ffdn
