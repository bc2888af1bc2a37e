#include "cli/rendering.hpp"

#include <algorithm>
#include <cmath>
#include <csignal>
#include <map>
#include <memory>
#include <numeric>
#include <span>
#include <vector>

#include "cli/command.hpp"
#include "core/api/network_player.hpp"
#include "core/network/evaluate.hpp"
#include "server/sound_files/interleaving.hpp"
#include "server/sound_files/sound_writer.hpp"

namespace ffdn {
namespace {

constexpr double longest_tail_seconds = 120;
/// A tail has died away once it stays 100 dB below the loudest sample.
constexpr float died_away = 1e-5F;

volatile std::sig_atomic_t caught_signal = 0;

/// Puts off Ctrl-C and the like until its end, by when an unfinished file has been removed. A
/// second one acts at once.
class DeferredStop {
public:
    DeferredStop() {
        struct sigaction deferring{};
        deferring.sa_handler = [](int number) { caught_signal = number; };
        deferring.sa_flags = SA_RESETHAND;
        for (auto& [number, before] : actions_) {
            ::sigaction(number, nullptr, &before);
            if (before.sa_handler != SIG_IGN) ::sigaction(number, &deferring, nullptr);
        }
    }
    ~DeferredStop() {
        for (const auto& [number, before] : actions_) ::sigaction(number, &before, nullptr);
        if (caught_signal != 0) std::raise(caught_signal);
    }
    DeferredStop(const DeferredStop&) = delete;
    DeferredStop& operator=(const DeferredStop&) = delete;

private:
    std::map<int, struct sigaction> actions_{{SIGINT, {}}, {SIGTERM, {}}, {SIGHUP, {}}};
};

struct Buffers {
    Buffers(std::size_t channels, std::size_t frames) : samples(channels * frames) {
        for (std::size_t channel = 0; channel < channels; ++channel) {
            pointers.push_back(samples.data() + channel * frames);
        }
    }

    std::vector<float> samples;
    std::vector<float*> pointers;
};

/// Holds back the quiet end of the tail, so that the file stops at the last sample that matters,
/// whatever the block length.
class Rendering {
public:
    Rendering(const std::filesystem::path& file, const Player& player, const RenderPlan& plan)
        : player_(player),
          block_(plan.block),
          inputs_(player.inputs, block_),
          outputs_(player.outputs, block_),
          writer_(
              file,
              {static_cast<int>(std::lround(player.sample_rate)), player.outputs, plan.speakers},
              warn) {}

    void play(const Source& source) {
        while (const std::size_t frames = source(inputs_.pointers.data(), block_)) {
            step(frames, true);
        }
        std::ranges::fill(inputs_.samples, 0.0F);
    }

    void play_silence_until(std::int64_t end) {
        while (position_ < end) step(frames_before(end), true);
    }

    /// Returns false if the tail outlasts `end`.
    bool ring_out(std::int64_t end) {
        while (position_ < end && !has_died()) step(frames_before(end), false);
        if (has_died()) return true;
        kept_ = position_;
        return false;
    }

    void close() {
        flush();
        writer_.close();
        if (overflowed_) warn("the output holds samples that are infinite or not a number");
    }

    [[nodiscard]] std::int64_t position() const { return position_; }

private:
    [[nodiscard]] bool has_died() const { return position_ - kept_ > player_.longest_gap; }

    [[nodiscard]] std::size_t frames_before(std::int64_t end) const {
        return std::min(block_, static_cast<std::size_t>(end - position_));
    }

    void step(std::size_t frames, bool keep_all) {
        constexpr std::int64_t frames_per_write = 4096;
        if (caught_signal != 0) throw std::runtime_error("interrupted");
        player_.play(inputs_.pointers.data(), outputs_.pointers.data(), frames);
        const float block_peak = peak_or_nan(append(frames));
        if (keep_all && std::isfinite(block_peak)) {
            peak_ = std::max(peak_, block_peak);
            kept_ = position_ += static_cast<std::int64_t>(frames);
        } else {
            look_for_end(frames, keep_all);
        }
        if (kept_ - written_ >= frames_per_write) flush();
    }

    /// Adds the block to the unwritten samples, and returns it there.
    std::span<const float> append(std::size_t frames) {
        const std::size_t channels = outputs_.pointers.size();
        const std::size_t start = static_cast<std::size_t>(position_ - written_) * channels;
        unwritten_.resize(std::max(unwritten_.size(), start + frames * channels));
        interleave(outputs_.pointers, frames, unwritten_.data() + start);
        return std::span(unwritten_).subspan(start, frames * channels);
    }

    void look_for_end(std::size_t frames, bool keep_all) {
        for (std::size_t frame = 0; frame < frames && !has_died(); ++frame) {
            ++position_;
            for (const float* channel : outputs_.pointers) {
                const bool loud = note(channel[frame]);
                if (loud || keep_all) kept_ = position_;
            }
        }
    }

    /// Returns whether the sample is loud enough to matter.
    bool note(float sample) {
        if (!std::isfinite(sample)) {
            overflowed_ = true;
            return false;
        }
        peak_ = std::max(peak_, std::abs(sample));
        return std::abs(sample) > peak_ * died_away;
    }

    void flush() {
        const std::int64_t frames = kept_ - written_;
        writer_.write(unwritten_.data(), frames);
        if (kept_ < position_)
            std::shift_left(unwritten_.begin(), unwritten_.end(),
                            frames * std::ssize(outputs_.pointers));
        written_ = kept_;
    }

    const Player& player_;
    std::size_t block_;
    Buffers inputs_;
    Buffers outputs_;
    SoundWriter writer_;

    // In frames: written_ ≤ kept_ ≤ position_.
    std::int64_t written_ = 0;
    std::int64_t kept_ = 0;
    std::int64_t position_ = 0;
    /// Starts with the frames from `written_` to `position_`.
    std::vector<float> unwritten_;
    float peak_ = 0;
    bool overflowed_ = false;
};

}  // namespace

std::int64_t to_frames(double seconds, double sample_rate) {
    return std::llround(seconds * sample_rate);
}

std::int64_t longest_reverb_gap(double sample_rate) { return to_frames(3, sample_rate); }

Player network_player(const Network& network) {
    // At worst a pulse passes through every line in turn before it meets an output.
    const auto sum = [](const std::vector<int>& delays) {
        return std::accumulate(delays.begin(), delays.end(), std::int64_t{0});
    };
    const auto in_matrix =
        static_cast<std::int64_t>((network.lines() + 1) * filter_length(network.feedback));
    const auto player = std::make_shared<NetworkPlayer>(network);
    return {
        .sample_rate = network.sample_rate,
        .inputs = network.inputs(),
        .outputs = network.outputs(),
        .longest_gap = sum(network.delays) + sum(network.output_delays) + in_matrix,
        .play = [player](const float* const* inputs, float* const* outputs,
                         std::size_t frames) { player->process(inputs, outputs, frames); },
    };
}

void render_to_file(const std::filesystem::path& file, const Source& source, const Player& player,
                    const RenderPlan& plan) {
    const DeferredStop stop;
    Rendering rendering(file, player, plan);
    rendering.play(source);
    if (plan.tail_frames) {
        rendering.play_silence_until(rendering.position() + *plan.tail_frames);
    } else {
        rendering.play_silence_until(player.busy_until);
        const std::int64_t longest_tail = to_frames(longest_tail_seconds, player.sample_rate);
        if (!rendering.ring_out(rendering.position() + longest_tail)) {
            warn("the tail had not died away after 120 s and is cut there; give a length to go on");
        }
    }
    rendering.close();
}

}  // namespace ffdn
