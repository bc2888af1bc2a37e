#include "tests/support/howl_trials.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "core/matrices/random.hpp"

namespace ffdn::test {
namespace {

constexpr double turn = 2 * std::numbers::pi;
constexpr double programme_seconds = 30;

/// A mono recording that notes are added to.
struct Track {
    double rate;
    std::vector<float> samples =
        std::vector<float>(static_cast<std::size_t>(programme_seconds * rate));

    /// `wave` takes the time since the start. The last 20 ms fade out.
    void add(double start, double seconds, const auto& wave) {
        const auto first = static_cast<std::size_t>(start * rate);
        const auto frames = static_cast<std::size_t>(seconds * rate);
        for (std::size_t n = 0; n < frames && first + n < samples.size(); ++n) {
            const double time = static_cast<double>(n) / rate;
            samples[first + n] +=
                static_cast<float>(wave(time) * std::min(1.0, (seconds - time) / 0.02));
        }
    }
};

double between(Random& random, double low, double high) {
    return low + (high - low) * random.uniform();
}

double harmonics(double phase, int count) {
    double sum = 0;
    for (int k = 1; k <= count; ++k) sum += std::sin(k * phase) / k;
    return sum;
}

void add_chords(Track& track, Random& random) {
    for (double start = 1; start < programme_seconds - 5;) {
        const double root = between(random, 110, 330);
        const double seconds = between(random, 2, 6);
        const double attack = between(random, 0.01, 0.3);
        for (const double semitones : {0, 4, 7, 12}) {
            const double hz = root * std::exp2(semitones / 12);
            track.add(start, seconds, [&](double time) {
                return 0.04 * std::min(1.0, time / attack) * harmonics(turn * hz * time, 3);
            });
        }
        start += seconds + (random.sign() > 0 ? 1 : 0);
    }
}

/// Even in dB, as a howl is, and then even in amplitude, with vibrato.
void add_swells(Track& track, Random& random) {
    const double hz = between(random, 200, 1000);
    const double seconds = between(random, 4, 14);
    track.add(1, seconds, [&](double time) {
        return 0.3 * std::pow(10, 2.5 * (time / seconds - 1)) * std::sin(turn * hz * time);
    });
    track.add(17, 10, [&](double time) {
        return 0.02 * time * harmonics(turn * hz * time + 0.8 * std::sin(turn * 5.5 * time), 3);
    });
}

/// Syllables with a gliding pitch and two formants, some after a hiss, and pauses between phrases.
void add_speech(Track& track, Random& random) {
    for (double start = 1; start < programme_seconds - 3;) {
        const double seconds = between(random, 0.1, 0.4);
        const double pitch = between(random, 100, 150);
        const double glide = between(random, -40, 40);
        const std::array formants{between(random, 300, 800), between(random, 900, 2200)};
        std::array<double, 20> weights{};
        for (std::size_t k = 0; k < weights.size(); ++k) {
            for (const double formant : formants) {
                const double off = (static_cast<double>(k + 1) * pitch - formant) / 120;
                weights[k] += 25 / formant / (1 + off * off);
            }
        }
        if (random.sign() > 0) {
            track.add(start, 0.07, [&](double) { return 0.01 * random.gaussian(); });
            start += 0.07;
        }
        track.add(start, seconds, [&](double time) {
            const double phase = turn * (pitch + glide * time) * time;
            double sum = 0;
            for (std::size_t k = 0; k < weights.size(); ++k) {
                sum += weights[k] * std::sin(static_cast<double>(k + 1) * phase);
            }
            return sum * std::sin(std::numbers::pi * time / seconds);
        });
        start += seconds + (random.uniform() < 0.1 ? 0.8 : 0.02);
    }
}

/// Kick, snare and hi-hat, and a roll that swells in every fourth bar.
void add_drums(Track& track, Random& random) {
    const double eighth = between(random, 0.2, 0.3);
    const auto hiss = [&](double start, double level, double decay) {
        track.add(start, 5 * decay,
                  [&](double time) { return level * random.gaussian() * std::exp(-time / decay); });
    };
    for (int step = 0; step < 88; ++step) {
        const double start = 1 + step * eighth;
        if (step % 32 >= 24) {
            for (int k = 0; k < 4; ++k) hiss(start + k * eighth / 4, 0.01 * (step % 8 + 1), 0.06);
            continue;
        }
        hiss(start, step % 4 == 2 ? 0.12 : 0.02, step % 4 == 2 ? 0.06 : 0.015);
        if (step % 4 != 0) continue;
        track.add(start, 0.4, [](double time) {
            return 0.4 * std::sin(turn * 60 * time) * std::exp(-time / 0.08);
        });
    }
}

/// The energy up to the end of each step.
std::vector<double> running_energy(const Audio& audio, std::size_t step) {
    std::vector<double> sums{0};
    for (std::size_t first = 0; first + step <= audio.front().size(); first += step) {
        double sum = sums.back();
        for (const std::vector<float>& channel : audio) {
            for (std::size_t n = first; n < first + step; ++n) sum += channel[n] * channel[n];
        }
        sums.push_back(sum);
    }
    return sums;
}

}  // namespace

Signal quiet_microphones(double sample_rate, bool has_burst) {
    const double burst_frames = has_burst ? 0.2 * sample_rate : 0;
    // Its RMS is 1.
    const Signal white = noise(std::numbers::sqrt3_v<float>);
    return [=](std::uint64_t frame, std::size_t channel) {
        return (static_cast<double>(frame) < burst_frames ? 0.1F : 3.16e-4F) *
               white(frame, channel);
    };
}

HowlOutcome watch_howl(Rig& rig, FeedbackRoom& room, double seconds) {
    const double rate = rig.processor.layout().sample_rate;
    HowlOutcome outcome;
    double peak_afterwards = 0;
    for (double time = 0; time < seconds;) {
        const bool is_held = rig.processor.readout(0).howls > 0;
        const Audio output = play_in_room(rig, room, 0.05);
        const double length = static_cast<double>(output.front().size()) / rate;
        if (peak(output) > 0.1) outcome.seconds_above_minus_20 += length;
        if (is_held) peak_afterwards = std::max(peak_afterwards, peak(output));
        time += length;
    }
    const Readout readout = rig.processor.readout(0);
    outcome.peak_afterwards_db = readout.howls > 0 ? 20 * std::log10(peak_afterwards) : HUGE_VAL;
    outcome.reduction_db = readout.howl_reduction_db;
    return outcome;
}

std::vector<Programme> programmes(double sample_rate, std::uint64_t seed) {
    Random random(seed);
    const auto make = [&](std::string_view name, void (*fill)(Track&, Random&)) {
        Track track{sample_rate};
        fill(track, random);
        return Programme{name, {track.samples}};
    };
    return {make("held chords", add_chords), make("a swelling tone", add_swells),
            make("speech", add_speech), make("drums", add_drums)};
}

Signal played(const Programme& programme) {
    return [samples = programme.sound.front()](std::uint64_t frame, std::size_t) {
        return frame < samples.size() ? samples[frame] : 0.0F;
    };
}

double worst_loss_db(const Audio& plain, const Audio& guarded, double sample_rate) {
    constexpr std::size_t steps = 500;
    const auto step = static_cast<std::size_t>(sample_rate / 100);
    const std::vector<double> all = running_energy(plain, step);
    const std::vector<double> kept = running_energy(guarded, step);
    const double quietest = 1e-7 * static_cast<double>(steps * step * plain.size());
    double worst = 1;
    for (std::size_t end = steps; end < all.size(); ++end) {
        const double energy = all[end] - all[end - steps];
        if (energy > quietest) worst = std::max(worst, energy / (kept[end] - kept[end - steps]));
    }
    return 10 * std::log10(worst);
}

}  // namespace ffdn::test
