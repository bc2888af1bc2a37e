#include "server/audio/callback/input_loop.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <deque>
#include <thread>
#include <utility>
#include <vector>

#include <boost/lockfree/spsc_queue.hpp>

#include "server/common/interruptible_sleep.hpp"
#include "server/common/log.hpp"
#include "server/sound_files/format_converter.hpp"
#include "server/sound_files/sound_loop.hpp"

namespace ffdn {

struct InputLoop::Parts {
    /// 5 s at 48 kHz.
    static constexpr std::size_t most_queued_frames = std::size_t{1} << 18;
    static constexpr std::size_t most_queued_samples = 16 * most_queued_frames;
    static constexpr std::size_t batch_frames = 256;

    struct Block {
        std::vector<float> samples;
        SoundFormat format;
    };

    explicit Parts(const std::filesystem::path& file)
        : name(file.string()),
          loop(file, [](const std::string& line) { log::warning(line); }),
          channels(loop.format().channels),
          queued_format(loop.format()),
          converter(name, queued_format),
          queue(std::min(most_queued_frames, most_queued_samples / channels) * channels),
          batch(batch_frames * channels),
          wanted_rate(queued_format.sample_rate) {
        check_convertible_rate(name, queued_format.sample_rate);
        fill_queue({});
        thread = std::jthread([this](const std::stop_token& stop) { read_until(stop); });
    }

    void read_until(const std::stop_token& stop) {
        try {
            while (interruptible_sleep(stop, std::chrono::milliseconds(20))) {
                const unsigned changes = rate_changes;
                if (changes != rate_changes_done) start_rate(wanted_rate);
                fill_queue(stop);
                rate_changes_done = changes;
                report_losses();
            }
        } catch (const std::exception& error) {
            log::error("the input file has stopped: ", error.what());
        }
    }

    void report_losses() {
        if (ran_dry && !std::exchange(has_reported_gaps, true)) {
            log::warning("the input file plays with gaps, because it is read too slowly");
        }
        const std::size_t heard = channels_played;
        if (heard > 0 && heard < channels && !std::exchange(has_reported_channels, true)) {
            log::warning("the reverbs' inputs reach only the first ", heard,
                         " of the input file's ", channels, " channels");
        }
    }

    void fill_queue(const std::stop_token& stop) {
        while (queue.write_available() > 0 && !stop.stop_requested()) {
            if (unqueued.empty()) unqueued = convert_next_block();
            unqueued = unqueued.subspan(queue.push(unqueued.data(), unqueued.size()));
        }
    }

    std::span<const float> convert_next_block() {
        if (taken_back.empty()) return converter.convert(loop.next(), loop.format());
        current = std::move(taken_back.front());
        taken_back.pop_front();
        return converter.convert(current.samples, current.format);
    }

    /// What has been read but not played is at the old rate. It is taken back, to be converted
    /// ahead of the rest of the file.
    void start_rate(int sample_rate) {
        std::vector<float> unplayed(queue.read_available());
        queue.pop(unplayed.data(), unplayed.size());
        unplayed.insert(unplayed.end(), unqueued.begin(), unqueued.end());
        unqueued = {};
        const std::span<const float> held = converter.flush();
        unplayed.insert(unplayed.end(), held.begin(), held.end());
        for (auto end = unplayed.end(); end != unplayed.begin();) {
            const auto begin = end - std::min(end - unplayed.begin(), std::ssize(batch));
            taken_back.push_front({{begin, end}, queued_format});
            end = begin;
        }
        queued_format.sample_rate = sample_rate;
        converter = FormatConverter(name, queued_format);
    }

    std::string name;
    SoundLoop loop;
    std::size_t channels;
    SoundFormat queued_format;
    FormatConverter converter;
    std::deque<Block> taken_back;
    /// Owns the samples of `unqueued`, if they were taken back and need no converting.
    Block current;
    /// Converted, and waiting for room in the queue.
    std::span<const float> unqueued;

    /// Always holds whole frames.
    boost::lockfree::spsc_queue<float> queue;
    /// The audio thread's.
    std::vector<float> batch;
    std::atomic<int> wanted_rate;
    /// While these two differ, the audio thread leaves the queue to the reading thread.
    std::atomic<unsigned> rate_changes = 0;
    std::atomic<unsigned> rate_changes_done = 0;
    std::atomic<bool> ran_dry = false;
    std::atomic<std::size_t> channels_played = 0;
    bool has_reported_gaps = false;
    bool has_reported_channels = false;
    std::jthread thread;
};

InputLoop::InputLoop(const std::filesystem::path& file) : parts_(std::make_unique<Parts>(file)) {}

InputLoop::~InputLoop() = default;

int InputLoop::file_sample_rate() const { return parts_->loop.format().sample_rate; }

void InputLoop::set_sample_rate(int sample_rate) {
    if (parts_->wanted_rate.exchange(sample_rate) != sample_rate) ++parts_->rate_changes;
}

void InputLoop::play(std::span<float* const> channels, std::size_t frames) noexcept {
    Parts& parts = *parts_;
    parts.channels_played = channels.size();
    std::size_t done = 0;
    while (done < frames && parts.rate_changes == parts.rate_changes_done) {
        const std::size_t wanted = std::min(Parts::batch_frames, frames - done) * parts.channels;
        const std::size_t got = parts.queue.pop(parts.batch.data(), wanted) / parts.channels;
        if (got == 0) {
            parts.ran_dry = true;
            break;
        }
        for (std::size_t channel = 0; channel < channels.size(); ++channel) {
            const float* const source = &parts.batch[channel % parts.channels];
            for (std::size_t frame = 0; frame < got; ++frame) {
                channels[channel][done + frame] = source[frame * parts.channels];
            }
        }
        done += got;
    }
    for (float* const channel : channels) std::fill(channel + done, channel + frames, 0.0F);
}

}  // namespace ffdn
