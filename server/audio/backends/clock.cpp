// The built-in clock: a thread that calls back at the pace of a sound card, for when there is none.
#include <algorithm>
#include <chrono>
#include <thread>

#include "server/audio/backends/channel_buffers.hpp"
#include "server/audio/backends/drivers.hpp"
#include "server/common/interruptible_sleep.hpp"

namespace ffdn {
namespace {

using Seconds = std::chrono::duration<double>;

/// Short blocks are rendered several at a time, which saves waking up.
constexpr Seconds shortest_sleep{0.004};
/// Further behind than this, as after a suspend, it skips ahead and counts an xrun.
constexpr Seconds longest_catch_up{0.5};

class ClockStream final : public Stream {
public:
    explicit ClockStream(const DeviceRequest& request)
        : info_{.api = clock_api,
                .driver = native_driver,
                .sample_rate = request.audio.sample_rate,
                .block = static_cast<std::size_t>(request.audio.block),
                .callback = std::make_shared<AudioCallback>(0, request.outputs)},
          output_(request.outputs, info_.block),
          thread_([this](const std::stop_token& stop) { keep_time(stop); }) {}

    [[nodiscard]] StreamInfo info() const override { return info_; }
    std::optional<StreamEnd> poll() override { return std::nullopt; }

private:
    void keep_time(const std::stop_token& stop) {
        const Seconds period(static_cast<double>(info_.block) / info_.sample_rate);
        const auto start = std::chrono::steady_clock::now();
        Seconds due{0};
        while (!stop.stop_requested()) {
            const Seconds now = std::chrono::steady_clock::now() - start;
            if (now < due) {
                const Seconds wait = std::max(due - now, shortest_sleep);
                interruptible_sleep(stop, std::chrono::ceil<std::chrono::nanoseconds>(wait));
                continue;
            }
            if (now - due > longest_catch_up) {
                info_.callback->count_xrun();
                due = now;
            }
            info_.callback->render(nullptr, output_.pointers(), info_.block);
            due += period;
        }
    }

    StreamInfo info_;
    ChannelBuffers output_;
    std::jthread thread_;
};

}  // namespace

std::unique_ptr<Stream> start_clock_stream(const DeviceRequest& request) {
    return std::make_unique<ClockStream>(request);
}

}  // namespace ffdn
