// The audio thread of the native driver on ALSA, which recovers from xruns by itself.
#include <algorithm>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <thread>
#include <utility>

#include "server/audio/backends/alsa/drift.hpp"
#include "server/audio/backends/alsa/duplex.hpp"
#include "server/audio/backends/channel_buffers.hpp"
#include "server/audio/backends/drivers.hpp"
#include "server/audio/backends/priority.hpp"
#include "server/audio/callback/gap_detector.hpp"
#include "server/audio/callback/runaway.hpp"
#include "server/audio/callback/ticks.hpp"
#include "server/common/log.hpp"

namespace ffdn {
namespace {

/// One is playing, one is being computed, and one is for a late wake-up or a USB card's queue.
constexpr std::size_t usual_buffer_blocks = 3;
constexpr double longest_buffer_seconds = 0.2;

constexpr double trial_seconds = 0.3;
/// Well within the time that the StallDetector gives a stream to start.
constexpr std::chrono::milliseconds longest_trials{1500};

constexpr int most_failed_starts = 8;
constexpr double seconds_between_latency_readings = 0.25;

class AlsaStream final : public Stream {
public:
    explicit AlsaStream(const AlsaRoute& route)
        : route_(route),
          duplex_(std::make_unique<AlsaDuplex>(route, usual_buffer_blocks)),
          timing_(duplex_->timing()),
          callback_(std::make_shared<AudioCallback>(route.inputs, route.outputs)),
          input_(route.inputs, timing_.period),
          output_(route.outputs, timing_.period),
          runaway_(ticks_per_second() * seconds_of(1), ticks_per_second()),
          thread_([this](const std::stop_token& stop) { run(stop); }) {}

    [[nodiscard]] StreamInfo info() const override {
        return {.api = alsa_api,
                .driver = native_driver,
                .input = route_.input ? route_.input->name : "",
                .output = route_.output.name,
                .sample_rate = static_cast<int>(timing_.sample_rate),
                .block = timing_.period,
                .latency_ms = 1000 * static_cast<double>(round_trip_) / timing_.sample_rate,
                .callback = callback_};
    }

    std::optional<StreamEnd> poll() override {
        if (has_ended_) return StreamEnd{cause_of_end_};
        if (callback_->callbacks() > 0 && buffer_blocks_ > usual_buffer_blocks &&
            !std::exchange(buffer_told_, true)) {
            log::info("'", route_.output.name, "' can't keep up with a buffer of ",
                      usual_buffer_blocks, " blocks, so it was asked for ", buffer_blocks_.load());
        }
        if (has_drifted_ && !std::exchange(drift_told_, true)) {
            log::warning(
                "the clocks of the ALSA input and output drift apart, so there will be an xrun "
                "each time a buffer runs out. Use one card for both, or let PipeWire resample");
        }
        return std::nullopt;
    }

private:
    [[nodiscard]] double seconds_of(std::size_t blocks) const {
        return static_cast<double>(blocks * timing_.period) / timing_.sample_rate;
    }

    [[nodiscard]] bool is_one_card() const {
        const std::string& card = route_.output.probe.card_id;
        return route_.input && !card.empty() && route_.input->probe.card_id == card;
    }

    void run(const std::stop_token& stop) {
        take_realtime_priority();
        try {
            cause_of_end_ = play(stop, find_buffer_length(stop));
        } catch (const std::exception& error) {
            cause_of_end_ = error.what();
        }
        has_ended_ = true;
    }

    /// Some devices and plug-ins take or give many blocks at once, and with the usual buffer they
    /// would never get far. So silence plays first, and the buffer doubles until that goes well.
    /// After this its length is fixed. Returns 0 with the streams running, or the last error.
    int find_buffer_length(const std::stop_token& stop) {
        const auto deadline = std::chrono::steady_clock::now() + longest_trials;
        int result = play_silence(stop);
        // One xrun may be chance.
        if (result == -EPIPE) result = play_silence(stop);
        while (result == -EPIPE && std::chrono::steady_clock::now() < deadline &&
               (seconds_of(2 * buffer_blocks_) <= longest_buffer_seconds ||
                duplex_->has_unused_buffer())) {
            buffer_blocks_ = 2 * buffer_blocks_;
            duplex_.reset();
            duplex_ = std::make_unique<AlsaDuplex>(route_, buffer_blocks_);
            if (duplex_->timing() != timing_) throw std::runtime_error("its settings changed");
            result = play_silence(stop);
        }
        return result;
    }

    int play_silence(const std::stop_token& stop) {
        int result = duplex_->start(stop);
        for (std::size_t blocks = 0; result >= 0 && seconds_of(blocks) < trial_seconds; ++blocks) {
            result = duplex_->read(stop);
            if (result >= 0) result = duplex_->write(stop);
        }
        return result;
    }

    /// Returns why it can't go on.
    std::string play(const std::stop_token& stop, int result) {
        for (int failed_starts = 0;;) {
            const std::uint64_t callbacks = callback_->callbacks();
            if (result >= 0) result = play_until_error(stop);
            if (has_run_away_) return "it keeps no time, and takes audio as fast as it comes";
            // After a suspend the streams start in the same way, but nobody has missed any sound.
            if (result == -EPIPE) callback_->count_xrun();

            failed_starts = callback_->callbacks() == callbacks ? failed_starts + 1 : 0;
            if (result != -EPIPE && result != -ESTRPIPE) {
                return std::string("it went away (") + snd_strerror(result) + ")";
            }
            if (failed_starts == most_failed_starts) return "it stops as soon as it has started";
            result = duplex_->start(stop);
        }
    }

    int play_until_error(const std::stop_token& stop) {
        const auto blocks_between_readings =
            1 + static_cast<std::size_t>(seconds_between_latency_readings / seconds_of(1));
        DriftDetector drift;
        GapDetector gaps(0);  // the first block's reading sets its length
        int result = 0;
        for (std::size_t block = 0; (result = duplex_->read(stop)) >= 0; ++block) {
            process();
            result = duplex_->write(stop);
            // The pulse plug-in forgets an underrun if we write before it has heard of it. Without
            // a new start, the input that came in meanwhile would stay as latency.
            if (result >= 0 && gaps.has_gap(ticks_now())) result = -EPIPE;
            if (result < 0) break;
            drift.add(duplex_->buffered_frames());
            if (block % blocks_between_readings == 0) read_latency(gaps);
            has_run_away_ = runaway_.has_run_away(ticks_now(), false);
            if (has_run_away_) break;
        }
        if (result == -EPIPE && !is_one_card() && drift.has_drifted(timing_.period)) {
            has_drifted_ = true;
        }
        return result;
    }

    void process() noexcept FFDN_NONBLOCKING {
        duplex_->decode(input_.pointers());
        callback_->render(input_.pointers(), output_.pointers(), timing_.period);
        duplex_->encode(output_.pointers());
    }

    void read_latency(GapDetector& gaps) {
        // A sound server may hold more than the buffer that we asked for.
        const long output = duplex_->output_delay();
        const double held = static_cast<double>(output) / timing_.sample_rate;
        gaps.set_buffer(ticks_per_second() * std::max(seconds_of(buffer_blocks_), held));
        // A block has just been written, so less than that is a reading from a stopped stream.
        const long frames = duplex_->input_delay() + output;
        if (std::cmp_greater_equal(frames, timing_.period)) round_trip_ = frames;
    }

    const AlsaRoute route_;
    /// Only for the audio thread, once that runs.
    std::unique_ptr<AlsaDuplex> duplex_;
    const PcmTiming timing_;
    const std::shared_ptr<AudioCallback> callback_;
    ChannelBuffers input_;
    ChannelBuffers output_;
    RunawayDetector runaway_;
    bool has_run_away_ = false;

    // From the audio thread to the one that polls.
    std::atomic<std::size_t> buffer_blocks_ = usual_buffer_blocks;
    std::atomic<long> round_trip_ = static_cast<long>(usual_buffer_blocks * timing_.period);
    std::atomic<bool> has_drifted_ = false;
    std::string cause_of_end_;
    std::atomic<bool> has_ended_ = false;

    bool buffer_told_ = false;
    bool drift_told_ = false;
    std::jthread thread_;
};

}  // namespace

std::unique_ptr<Stream> start_alsa_stream(const AlsaRoute& route) {
    return std::make_unique<AlsaStream>(route);
}

}  // namespace ffdn
