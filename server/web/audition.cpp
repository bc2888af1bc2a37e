#include "server/web/audition.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "core/matrices/random.hpp"

namespace ffdn {
namespace {

constexpr double highest_rate = 48000;
constexpr double phrase_seconds = 2;
constexpr double longest_tail_seconds = 6;
constexpr double fade_seconds = 0.3;

struct Note {
    double start_seconds;
    double hz;
};
constexpr auto notes = std::to_array<Note>(
    {{0.6, 293.66}, {0.78, 440}, {0.96, 659.26}, {1.14, 739.99}, {1.5, 587.33}});

/// A struck bar's modes: the higher, the weaker and the shorter.
void add_note(std::span<float> sound, double hz, double rate) {
    for (const double ratio : {1.0, 3.99, 9.85}) {
        if (hz * ratio >= rate / 2) break;
        for (std::size_t n = 0; n < sound.size(); ++n) {
            const double time = static_cast<double>(n) / rate;
            const double level = 0.45 / ratio * std::exp(-time * (12 + 4 * ratio));
            if (level < 1e-5) break;
            sound[n] +=
                static_cast<float>(level * std::sin(2 * std::numbers::pi * hz * ratio * time));
        }
    }
}

/// A clap lays the echoes bare, and the notes after it show the tail's colour.
std::vector<float> phrase(double rate) {
    std::vector<float> sound(static_cast<std::size_t>(phrase_seconds * rate));
    Random random(1);
    for (std::size_t n = 0; n < sound.size() / 20; ++n) {
        const double time = static_cast<double>(n) / rate;
        sound[n] = static_cast<float>(random.uniform(-0.9, 0.9) * std::exp(-time * 120));
    }
    for (const Note& note : notes) {
        const auto start = static_cast<std::size_t>(note.start_seconds * rate);
        add_note(std::span(sound).subspan(start), note.hz, rate);
    }
    return sound;
}

/// AmbiX begins with W and Y, which are a mid and a side signal.
void decode_to_stereo(Audio& audio) {
    for (std::size_t n = 0; n < audio[0].size(); ++n) {
        const float mid = audio[0][n];
        const float side = audio[1][n];
        audio[0][n] = (mid + side) / 2;
        audio[1][n] = (mid - side) / 2;
    }
}

void fade_out(Audio& audio, double rate) {
    for (std::vector<float>& channel : audio) {
        const auto count = std::min(static_cast<std::size_t>(fade_seconds * rate), channel.size());
        for (std::size_t n = 0; n < count; ++n) {
            channel[channel.size() - 1 - n] *= static_cast<float>(n) / static_cast<float>(count);
        }
    }
}

/// The limiter has kept the samples within ±1.
std::string wav_of(const Audio& audio, std::size_t rate) {
    const std::size_t frame_bytes = 2 * audio.size();
    const std::size_t data_bytes = frame_bytes * audio.front().size();
    std::string wav;
    wav.reserve(44 + data_bytes);
    const auto append = [&wav](std::size_t number, int bytes) {
        for (int byte = 0; byte < bytes; ++byte) wav += static_cast<char>(number >> 8 * byte);
    };
    wav += "RIFF";
    append(36 + data_bytes, 4);
    wav += "WAVEfmt ";
    append(16, 4);
    append(1, 2);  // PCM
    append(audio.size(), 2);
    append(rate, 4);
    append(rate * frame_bytes, 4);
    append(frame_bytes, 2);
    append(16, 2);
    wav += "data";
    append(data_bytes, 4);
    for (std::size_t n = 0; n < audio.front().size(); ++n) {
        for (const std::vector<float>& channel : audio) append(std::lrint(channel[n] * 32767), 2);
    }
    return wav;
}

}  // namespace

std::string audition_wav(const Snapshot& reverb, const std::stop_token& stop) {
    Snapshot played = reverb;
    const double rate = played.format.sample_rate =
        std::min(reverb.format.sample_rate, highest_rate);
    const double delay_ms = played.settings.predelay_ms + played.settings.late_delay_ms;
    const double tail_seconds = longest_decay_seconds(played) + delay_ms / 1000;
    const double seconds = phrase_seconds + std::min(tail_seconds, longest_tail_seconds);
    Audio preview =
        render_preview(played, phrase(rate), static_cast<std::size_t>(seconds * rate), stop);
    if (played.format.layout == OutputLayout::ambisonic) decode_to_stereo(preview);
    fade_out(preview, rate);
    return wav_of(preview, static_cast<std::size_t>(rate));
}

}  // namespace ffdn
