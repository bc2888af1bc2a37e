#include "tests/support/feedback_room.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <utility>

#include "core/dsp/denormals.hpp"
#include "core/matrices/random.hpp"

namespace ffdn::test {
namespace {

constexpr std::size_t block = FeedbackRoom::block;

std::vector<float> decaying_noise(const RoomShape& shape, std::size_t leading_zeros,
                                  Random& random) {
    const double frames = shape.t60_seconds * shape.sample_rate;
    std::vector<float> response(leading_zeros + static_cast<std::size_t>(frames) + 1);
    double energy = 0;
    for (std::size_t n = leading_zeros; n < response.size(); ++n) {
        const double level = std::pow(1e-3, static_cast<double>(n - leading_zeros) / frames);
        const double sample = level * random.gaussian();
        response[n] = static_cast<float>(sample);
        energy += sample * sample;
    }
    for (float& sample : response) sample /= static_cast<float>(std::sqrt(energy));
    return response;
}

/// A partition takes its own length to gather, so the longest that fits into the delay is used.
Convolver room_convolver(const RoomShape& shape) {
    const std::size_t delay =
        std::max(block, static_cast<std::size_t>(shape.delay_seconds * shape.sample_rate));
    const std::size_t partition = std::bit_floor(delay);
    Random random(shape.seed);
    Audio responses(shape.loudspeakers * shape.microphones);
    std::vector<Convolver::Path> paths;
    for (std::size_t k = 0; k < responses.size(); ++k) {
        responses[k] = decaying_noise(shape, delay - partition, random);
        paths.push_back({k / shape.microphones, k % shape.microphones, responses[k]});
    }
    return {paths, std::max(shape.loudspeakers, shape.microphones), partition,
            Convolver::least_latency(partition, block), BlockSize(block)};
}

/// An impulse of energy 1 that holds the frequencies up to `top_hz` alike: a windowed sinc.
std::vector<float> band_limited_impulse(const RoomShape& shape) {
    constexpr int half = 128;
    const double band = std::min(1.0, 2 * shape.top_hz / shape.sample_rate);
    std::vector<float> impulse;
    for (int n = -half; n <= half; ++n) {
        const double x = std::numbers::pi * n;
        const double sinc = n == 0 ? 1 : std::sin(band * x) / (band * x);
        impulse.push_back(static_cast<float>(std::sqrt(band) * sinc * std::cos(x / (2 * half))));
    }
    return impulse;
}

double energy(const Audio& audio) {
    double sum = 0;
    for (const std::vector<float>& channel : audio) {
        for (const double sample : channel) sum += sample * sample;
    }
    return sum;
}

}  // namespace

Layout RoomShape::layout() const { return layout_for({sample_rate, microphones, loudspeakers}); }

FeedbackRoom::FeedbackRoom(const RoomShape& shape)
    : loudspeakers_(shape.loudspeakers),
      convolver_(room_convolver(shape)),
      in_(std::max(shape.loudspeakers, shape.microphones)),
      out_(in_.rows().count),
      microphones_(shape.microphones, std::vector<float>(block)) {}

void FeedbackRoom::step(const float* const* loudspeakers) {
    const FlushDenormals flush;
    for (std::size_t k = 0; k < loudspeakers_; ++k) std::copy_n(loudspeakers[k], block, in_[k]);
    clear(out_.rows(), block);
    convolver_.run(in_.rows(), out_.rows());
    const auto gain = static_cast<float>(std::pow(10, gain_db / 20));
    for (std::size_t k = 0; k < microphones_.size(); ++k) {
        for (std::size_t n = 0; n < block; ++n) {
            microphones_[k][n] = std::clamp(gain * out_[k][n], -clip_level, clip_level);
        }
    }
}

double mean_round_trip_db(const Settings& settings, const RoomShape& shape) {
    // By then all but a thousandth of the energy has come.
    const double seconds = 0.5 + (settings.decay_seconds + shape.t60_seconds) / 2;
    const auto frames = round_up(static_cast<std::size_t>(seconds * shape.sample_rate), block);
    Layout layout = shape.layout();
    layout.limit = false;
    const std::vector<float> impulse = band_limited_impulse(shape);
    double sum = 0;
    for (std::size_t struck = 0; struck < shape.microphones; ++struck) {
        const Signal strike = [&](std::uint64_t frame, std::size_t channel) {
            return frame < impulse.size() && channel == struck ? impulse[frame] : 0.0F;
        };
        const Audio played = Rig(settings, strike, layout).play_frames(frames);
        FeedbackRoom room(shape);
        for (std::size_t frame = 0; frame < frames; frame += block) {
            room.step(sources(played, frame).data());
            sum += energy(room.microphones());
        }
    }
    return 10 * std::log10(sum / static_cast<double>(shape.microphones));
}

Audio play_in_room(Rig& rig, FeedbackRoom& room, double seconds) {
    const Layout& layout = rig.processor.layout();
    const auto frames = round_up(static_cast<std::size_t>(seconds * layout.sample_rate), block);
    const Audio source = record(rig.input, layout.input_channels, frames, rig.processor.frames());
    Audio heard = room.microphones();
    Audio played(layout.output_channels, std::vector<float>(frames));
    for (std::size_t frame = 0; frame < frames; frame += block) {
        for (std::size_t k = 0; k < heard.size(); ++k) {
            for (std::size_t n = 0; n < block; ++n) {
                heard[k][n] = source[k][frame + n] + room.microphones()[k][n];
            }
        }
        const std::vector<float*> outputs = targets(played, frame);
        process_offline(rig.processor, sources(heard).data(), outputs.data(), block);
        room.step(outputs.data());
    }
    return played;
}

bool is_stable(const Settings& settings, const RoomShape& shape, double round_trip_db,
               double seconds) {
    constexpr double gone_db = -110;
    // No burst gets here, and a howl that the limiter holds no longer grows.
    constexpr double howling_db = -20;
    FeedbackRoom room(shape);
    room.gain_db = round_trip_db - mean_round_trip_db(settings, shape);
    Rig rig(settings, noise(0.01F), shape.layout());
    play_in_room(rig, room, 0.25);
    rig.input = silence();

    std::vector<double> levels;
    while (static_cast<double>(levels.size()) < seconds) {
        levels.push_back(level_db(play_in_room(rig, room, 1)));
        if (levels.back() < gone_db) return true;
        if (levels.back() > howling_db) return false;
    }
    return levels.back() < levels[levels.size() / 2];
}

double howl_limit_db(const Settings& settings, const RoomShape& shape) {
    constexpr int settling_seconds = 50;
    constexpr int measured_seconds = 30;
    // Far from both the limiter and silence.
    constexpr double held_db = -60;
    const double round_trip_db = mean_round_trip_db(settings, shape);
    FeedbackRoom room(shape);
    room.gain_db = -6 - round_trip_db;
    Rig rig(settings, noise(0.01F), shape.layout());
    double level = level_db(play_in_room(rig, room, 0.5));
    rig.input = silence();

    double sum = 0;
    for (int second = 0; second < settling_seconds + measured_seconds; ++second) {
        if (second >= settling_seconds) sum += room.gain_db;
        const double before = std::exchange(level, level_db(play_in_room(rig, room, 1)));
        // A trip takes about a third of a second, so 1 dB too much grows by some 3 dB a second.
        room.gain_db -= 0.1 * (level - before) + 0.02 * (level - held_db);
    }
    return round_trip_db + sum / measured_seconds;
}

}  // namespace ffdn::test
