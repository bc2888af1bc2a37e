#include "server/audio/callback/input_loop.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <numbers>
#include <thread>

#include "server/sound_files/sound_loop.hpp"
#include "server/sound_files/sound_writer.hpp"
#include "tests/server/settings/files.hpp"
#include "tests/support/catch.hpp"

namespace ffdn::test {
namespace {

std::filesystem::path mono_file(const ScratchFolder& folder, const std::vector<float>& samples,
                                int sample_rate) {
    std::filesystem::path file = folder.path() / "loop.wav";
    SoundWriter writer(file, {sample_rate, 1}, [](const std::string& line) { FAIL(line); });
    writer.write(samples.data(), samples.size());
    writer.close();
    return file;
}

/// The next frames of a sound that is never 0. Silence only means that the reader is behind.
std::vector<float> sound_from(InputLoop& loop, std::size_t frames) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(60);
    std::vector<float> sound;
    while (sound.size() < frames && std::chrono::steady_clock::now() < deadline) {
        std::vector<float> block(std::min<std::size_t>(1000, frames - sound.size()), 9);
        loop.play(std::array{block.data()}, block.size());
        if (std::erase(block, 0.0F) > 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
        sound.insert(sound.end(), block.begin(), block.end());
    }
    REQUIRE(sound.size() == frames);
    return sound;
}

}  // namespace

TEST_CASE("a loop repeats every sample, whether or not the file is kept in memory") {
    const std::size_t length = GENERATE(1, 4097, 2'200'000);
    std::vector<float> ramp(length);
    for (std::size_t n = 0; n < length; ++n) ramp[n] = static_cast<float>(n);
    const ScratchFolder folder;
    Warnings warnings;
    SoundLoop loop(mono_file(folder, ramp, 48000), warnings.sink());
    std::size_t wrong = 0;
    for (std::size_t played = 0; played < 2 * length + 10000;) {
        for (const float sample : loop.next()) wrong += sample != ramp[played++ % length] ? 1 : 0;
    }
    CHECK(wrong == 0);
    CHECK(warnings.lines.empty());
}

TEST_CASE("the input file keeps its pitch and its place when the rate changes") {
    // A whole number of periods, so the loop has no seam.
    const auto tone = [](double seconds) {
        return 0.5 + 0.25 * std::sin(2 * std::numbers::pi * 997 * seconds);
    };
    std::vector<float> samples(44100);
    for (std::size_t n = 0; n < samples.size(); ++n) {
        samples[n] = static_cast<float>(tone(static_cast<double>(n) / 44100));
    }
    const ScratchFolder folder;
    InputLoop loop(mono_file(folder, samples, 44100));
    CHECK(loop.file_sample_rate() == 44100);

    // The first stretch outlasts what was read ahead, and the later ones play what was converted.
    double start = 0;
    for (const auto& [rate, seconds] : {std::pair{48000, 6.5}, {96000, 0.25}, {44100, 0.25}}) {
        CAPTURE(rate);
        loop.set_sample_rate(rate);
        const std::vector<float> sound = sound_from(loop, std::lround(seconds * rate));
        double error = 0;
        // The resampler rings where the sound starts.
        for (std::size_t n = 1000; n < sound.size(); ++n) {
            const double wanted = tone(start + static_cast<double>(n) / rate);
            error = std::max(error, std::abs(sound[n] - wanted));
        }
        CHECK(error < 1e-4);
        start += seconds;
    }
}

}  // namespace ffdn::test
