#include "server/audio/callback/recorder.hpp"

#include <atomic>
#include <chrono>
#include <thread>
#include <vector>

#include <boost/lockfree/spsc_queue.hpp>

#include "server/common/failure.hpp"
#include "server/common/interruptible_sleep.hpp"
#include "server/common/log.hpp"
#include "server/sound_files/sound_writer.hpp"

namespace ffdn {

struct Recorder::Parts {
    static constexpr std::size_t queued_seconds = 4;

    Parts(const std::filesystem::path& file, int rate, std::size_t channel_count)
        : sample_rate(rate),
          channels(channel_count),
          writer(
              file, {rate, channels}, [](const std::string& line) { log::warning(line); },
              SoundWriter::Mode::recording),
          queue(queued_seconds * rate * channels),
          frame(channels),
          batch(rate * channels) {
        // Touch every page of the queue now, so that the audio thread meets no page fault.
        while (queue.push(batch.data(), batch.size()) > 0) continue;
        queue.reset();
        thread = std::jthread([this](const std::stop_token& stop) { write_until(stop); });
    }

    void write_until(const std::stop_token& stop) {
        try {
            bool warned = false;
            while (interruptible_sleep(stop, std::chrono::milliseconds(50))) {
                write_queue();
                if (overflowed && !std::exchange(warned, true)) {
                    log::warning("the recording has gaps, because the disk is too slow");
                }
            }
            write_queue();
            writer.close();
        } catch (const std::exception& error) {
            log::error("the recording has stopped: ", cause_of(error));
        }
    }

    void write_queue() {
        while (const std::size_t samples = queue.pop(batch.data(), batch.size())) {
            writer.write(batch.data(), samples / channels);
        }
    }

    int sample_rate;
    std::size_t channels;
    SoundWriter writer;
    /// Always holds whole frames.
    boost::lockfree::spsc_queue<float> queue;
    std::vector<float> frame;
    std::vector<float> batch;
    std::atomic<bool> overflowed = false;
    std::jthread thread;
};

Recorder::Recorder(const std::filesystem::path& file, int sample_rate, std::size_t channels)
    : parts_(std::make_unique<Parts>(file, sample_rate, channels)) {}

Recorder::~Recorder() = default;

void Recorder::record(const float* const* channels, std::size_t frames) noexcept {
    Parts& parts = *parts_;
    if (parts.queue.write_available() < frames * parts.channels) {
        parts.overflowed = true;
        return;
    }
    for (std::size_t frame = 0; frame < frames; ++frame) {
        for (std::size_t channel = 0; channel < parts.channels; ++channel) {
            parts.frame[channel] = channels[channel][frame];
        }
        parts.queue.push(parts.frame.data(), parts.channels);
    }
}

bool Recorder::takes(int sample_rate, std::size_t channels) const {
    return sample_rate == parts_->sample_rate && channels == parts_->channels;
}

}  // namespace ffdn
