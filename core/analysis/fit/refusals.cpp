#include "core/analysis/fit/refusals.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <string>
#include <vector>

#include "core/analysis/fit/fit.hpp"
#include "core/analysis/numerics/fourier.hpp"
#include "core/analysis/numerics/statistics.hpp"
#include "core/analysis/response/bands.hpp"

namespace ffdn {
namespace {

constexpr int lowest_recording_rate = 4000;
constexpr int highest_recording_rate = 1'000'000;
constexpr double shortest_room_seconds = 0.05;
constexpr double loudness_seconds = 0.05;

std::vector<double> loudness_db(const Energy& energy, const Response& response) {
    std::vector<double> levels = block_means(energy, response.frames_in(loudness_seconds));
    std::ranges::transform(levels, levels.begin(), power_to_db);
    return levels;
}

/// A room answers in all octaves at once. A sweep reaches one after the other.
bool is_sweep(const Response& recording) {
    const Response first(recording.channels.front(), recording.sample_rate);
    std::vector<std::ptrdiff_t> peaks;
    for (const double centre_hz : {250, 500, 1000, 2000, 4000}) {
        const std::vector<double> levels = loudness_db(octave_energy(first, centre_hz), first);
        peaks.push_back(std::ranges::max_element(levels) - levels.begin());
    }
    if (peaks.front() > peaks.back()) std::ranges::reverse(peaks);
    const auto span_seconds = static_cast<double>(peaks.back() - peaks.front()) * loudness_seconds;
    const bool passes_the_middle = peaks.front() < peaks[2] && peaks[2] < peaks.back();
    return std::ranges::is_sorted(peaks) && passes_the_middle && span_seconds > 0.25;
}

/// How often the sound jumps from a lull to near its loudest.
int count_attacks(const Response& recording) {
    const std::vector<double> levels = loudness_db(energy_of(recording), recording);
    if (levels.empty()) return 0;
    const double loud_db = std::ranges::max(levels) - 12;
    int attacks = 0;
    double lull_db = power_to_db(0);
    for (const double level : levels) {
        const bool is_attack = level > loud_db && level > lull_db + 10;
        if (is_attack) ++attacks;
        lull_db = is_attack ? level : std::min(lull_db, level);
    }
    return attacks;
}

/// A room fills every octave with modes, so its spectrum is about as flat as that of noise, whose
/// geometric mean lies 2.5 dB under its mean. The loudest octave of a note is a line or two.
bool is_note(const Response& sound) {
    const std::size_t size = quick_size_from(sound.frames_in(0.5));
    const auto samples = sound.part(0, size).channels.front();
    std::vector<double> windowed = tukey_window(samples.size(), 0.5);
    std::ranges::transform(windowed, samples, windowed.begin(), std::multiplies{});
    const std::vector<Complex> spectrum = spectrum_of(windowed, size);

    double most_power = 0;
    double flatness_db = 0;
    for (const double centre_hz : {250, 500, 1000, 2000, 4000}) {
        const auto first = static_cast<std::size_t>(centre_hz / std::numbers::sqrt2 *
                                                    static_cast<double>(size) / sound.sample_rate);
        std::vector<double> powers;
        for (std::size_t bin = first; bin < 2 * first; ++bin) {
            powers.push_back(std::norm(spectrum[bin]));
        }
        const double power = mean(powers);
        if (power <= most_power) continue;
        most_power = power;
        std::ranges::transform(powers, powers.begin(), power_to_db);
        flatness_db = mean(powers) - power_to_db(power);
    }
    return flatness_db < -15;
}

}  // namespace

void refuse_unless_readable(const Response& recording) {
    if (recording.sample_rate < lowest_recording_rate ||
        recording.sample_rate > highest_recording_rate) {
        throw NotARoom("its sample rate is outside " + std::to_string(lowest_recording_rate) +
                       " to " + std::to_string(highest_recording_rate) + " Hz");
    }
    for (const auto channel : recording.channels) {
        const auto bad = std::ranges::find_if(channel, [](float x) { return !std::isfinite(x); });
        if (bad == channel.end()) continue;
        throw NotARoom("frame " + std::to_string(bad - channel.begin()) + " is NaN or infinite");
    }
    const std::size_t frames = without_silence(recording).frames();
    if (frames == 0) throw NotARoom("it is silent");
    if (frames < recording.frames_in(shortest_room_seconds)) {
        throw NotARoom("its sound lasts under 50 ms, which is too short for a room's response");
    }
    if (frames > recording.frames_in(longest_room_seconds)) {
        throw NotARoom("it is longer than " + std::to_string(std::lround(longest_room_seconds)) +
                       " s, which is too long for a room's response");
    }
}

void refuse_other_sounds(const Response& recording, std::size_t start) {
    if (is_sweep(recording)) {
        throw NotARoom(
            "it is a sweep, not an impulse response; deconvolve it with the sweep that was played");
    }
    // A click in the lead-in, the direct sound and a late first echo make three.
    if (count_attacks(recording) > 3) {
        throw NotARoom("its sound comes again and again, as music or speech does");
    }
    if (recording.frames() - start < recording.frames_in(shortest_room_seconds)) {
        throw NotARoom("it ends within 50 ms of its direct sound, so it holds no room");
    }
    if (is_note(recording.part(start))) {
        throw NotARoom("it holds a few steady pitches, as music does, where a room has them all");
    }
}

}  // namespace ffdn
