#include <algorithm>
#include <cmath>

#include "server/sound_files/sound_reader.hpp"
#include "server/sound_files/sound_writer.hpp"
#include "tests/server/settings/files.hpp"
#include "tests/support/catch.hpp"

namespace ffdn::test {
namespace {

/// Longer than the chunks that the reader and the writer work in, and beyond full scale.
Recording loud_sweep() {
    Recording recording{44100, Audio(3, std::vector<float>(10000))};
    float phase = 0;
    for (auto& channel : recording.channels) {
        for (float& sample : channel) sample = 2 * std::sin(phase += 0.01F);
    }
    return recording;
}

void fail_on_warning(const std::string& line) { FAIL(line); }

void write_recording(const std::filesystem::path& file, const Recording& recording,
                     const Warn& warn) {
    std::vector<float> interleaved;
    for (std::size_t frame = 0; frame < recording.channels.front().size(); ++frame) {
        for (const auto& channel : recording.channels) interleaved.push_back(channel[frame]);
    }
    SoundWriter writer(file, {recording.sample_rate, recording.channels.size()}, warn);
    writer.write(interleaved.data(), recording.channels.front().size());
    writer.close();
}

}  // namespace

TEST_CASE("a WAV file keeps every bit") {
    const ScratchFolder folder;
    write_recording(folder.path() / "a.WAV", loud_sweep(), fail_on_warning);
    const Recording read = read_sound_file(folder.path() / "a.WAV", fail_on_warning);
    CHECK(folder.read("a.WAV").starts_with("RIFF"));
    CHECK(read.sample_rate == 44100);
    CHECK(read.channels == loud_sweep().channels);
}

TEST_CASE("an integer format clips with a warning, and doesn't wrap around") {
    const ScratchFolder folder;
    const auto file = folder.path() / GENERATE("a.flac", "a.aiff");
    Warnings warnings;
    write_recording(file, loud_sweep(), warnings.sink());
    CHECK(mentions(warnings.lines, "clipped"));
    const std::vector<float> written = loud_sweep().channels[2];
    const std::vector<float> read = read_sound_file(file, fail_on_warning).channels.at(2);
    REQUIRE(read.size() == written.size());
    float error = 0;
    for (std::size_t frame = 0; frame < read.size(); ++frame) {
        error = std::max(error, std::abs(read[frame] - std::clamp(written[frame], -1.0F, 1.0F)));
    }
    CHECK(error < 1e-6);
}

TEST_CASE("an unfinished file leaves the old one whole, and no litter") {
    const ScratchFolder folder;
    folder.write("a.wav", "old");
    {
        SoundWriter writer(folder.path() / "a.wav", {48000, 1}, fail_on_warning);
        const float sample = 1;
        writer.write(&sample, 1);
    }
    CHECK(folder.read("a.wav") == "old");
    CHECK(std::distance(std::filesystem::directory_iterator(folder.path()), {}) == 1);
}

TEST_CASE("a recording can be read while it is being written") {
    const ScratchFolder folder;
    SoundWriter writer(folder.path() / "live", {48000, 2}, fail_on_warning,
                       SoundWriter::Mode::recording);
    const std::vector<float> frames{1, 2, 3, 4};
    writer.write(frames.data(), 2);
    CHECK(read_sound_file(folder.path() / "live", fail_on_warning).channels ==
          Audio{{1, 3}, {2, 4}});
}

}  // namespace ffdn::test
