#include <filesystem>
#include <fstream>

#include <unistd.h>

#include "plugin/state.hpp"
#include "server/settings/preset_file.hpp"
#include "tests/plugin/test_host.hpp"
#include "tests/support/catch.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

struct PresetFile {
    explicit PresetFile(const std::string& text) { std::ofstream(path) << text; }
    ~PresetFile() { ::unlink(path.c_str()); }

    std::string path = std::filesystem::temp_directory_path() /
                       ("ffdn plug-in " + std::to_string(::getpid()) + ".yaml");
};

/// With the plug-in's own `mix` and `keep_dry`, which no preset changes.
Settings recorded_room() {
    Settings room = plugin::default_settings();
    room.ffm = MatrixType::allpass;
    room.decay_seconds = 1.234567891234;
    room.size_metres = 12;
    room.early_db = 0;
    room.early_type = EarlyType::recorded;
    RecordedReflections::Channels channels(2, std::vector<std::int16_t>(2000));
    channels[0][300] = channels[1][1999] = 20000;
    room.recorded = RecordedReflections(channels);
    return room;
}

/// Lets the host's changes arrive, and then compares what follows from silence.
bool sounds_like(TestHost& host, const Settings& settings) {
    const Audio input = record(noise(), 2, 9600);
    host.play(part(input, 0, 512));
    host.activate();
    return largest_difference(host.play(input), rendered(settings, input)) == 0;
}

}  // namespace

TEST_CASE("each value of a preset file holds until its control moves") {
    Settings room = recorded_room();
    const PresetFile file(preset_text({.settings = room}));
    TestHost host(Worker::at_once);
    host.control("size") = 30;
    host.control("gain") = -6;
    room.gain_db = -6;
    host.load(file.path);
    CHECK(sounds_like(host, room));
    CHECK(host.files_shown == std::vector{file.path});
    CHECK(host.state_changes == 1);

    host.control("size") = 20;
    room.size_metres = 20;
    CHECK(sounds_like(host, room));
    host.control("size") = 30;
    room.size_metres = 30;
    CHECK(sounds_like(host, room));

    host.ask();
    host.play(record(silence(), 2, 1));
    host.load("");
    CHECK(sounds_like(host, {.size_metres = 30, .mix = 0.3, .gain_db = -6, .keep_dry = true}));
    CHECK(host.files_shown == std::vector<std::string>{file.path, file.path, ""});
    CHECK(host.errors.empty());
}

TEST_CASE("a path that is sent again keeps the moved controls, and brings what the file has now") {
    Settings room = recorded_room();
    const PresetFile file(preset_text({.settings = room}));
    TestHost host(Worker::at_once);
    host.load(file.path);
    CHECK(sounds_like(host, room));

    // A snapshot moves its controls in the same block.
    host.control("decay") = 6;
    host.load(file.path);
    room.decay_seconds = 6;
    CHECK(sounds_like(host, room));
    CHECK(host.restore(host.save()));
    host.load(file.path);
    CHECK(sounds_like(host, room));
    CHECK(host.state_changes == 1);

    room.size_metres = 9;
    Settings edited = room;
    edited.decay_seconds = 3;
    std::ofstream(file.path) << preset_text({.settings = edited});
    host.load(file.path);
    CHECK(sounds_like(host, room));
    CHECK(host.state_changes == 2);
}

TEST_CASE("the state brings the sound back without the file, whenever the controls follow") {
    Settings room = recorded_room();
    TestHost first(Worker::at_once);
    first.control("width") = 0.123456789F;
    {
        const PresetFile file(preset_text({.settings = room}));
        first.load(file.path);
        CHECK(sounds_like(first, room));
    }
    first.control("predelay") = 33;
    room.predelay_ms = 33;
    CHECK(sounds_like(first, room));
    const TestHost::State state = first.save();

    TestHost second(Worker::at_once);
    second.control("decay") = 9;
    if (GENERATE(false, true)) second.play(record(noise(), 2, 512));
    CHECK(second.restore(state));
    CHECK(second.save() == state);
    if (GENERATE(false, true)) second.play(record(noise(), 2, 512));
    std::ranges::copy(first.controls, second.controls.begin());
    second.control("width") = 0.123457F;  // as a host with six digits has it
    CHECK(sounds_like(second, room));
    CHECK(second.save() == state);
    CHECK(second.files_shown == first.files_shown);

    // A factory preset's state.
    CHECK(second.restore({{plugin::preset_text_uri, ""}}));
    CHECK(
        sounds_like(second, {.predelay_ms = 33, .width = 0.123457, .mix = 0.3, .keep_dry = true}));
}

TEST_CASE("a bad file or state is named, and the sound stays") {
    const Settings room = recorded_room();
    TestHost host(Worker::at_once);
    const PresetFile file(preset_text({.settings = room}));
    host.load(file.path);
    CHECK(sounds_like(host, room));

    const auto [text, cause] = GENERATE(
        table<std::string, std::string>({{"decay: 1000\n", ":1: decay is 0.1 to 100 s"},
                                         {"ffm: custom\n", "needs a network file"},
                                         {"early_type: recorded\n", "no recorded reflections"}}));
    std::ofstream(file.path) << text;
    host.load(file.path);
    CHECK(sounds_like(host, room));
    CHECK_FALSE(host.restore({{plugin::preset_text_uri, text}}));
    for (const std::string& path : {file.path + ".absent", std::string(5000, 'x')}) {
        host.load(path);
        CHECK(sounds_like(host, room));
    }

    REQUIRE(host.errors.size() == 4);
    CAPTURE(host.errors);
    CHECK(host.errors[0].starts_with("ffdn: " + file.path));
    CHECK(host.errors[0].find(cause) != std::string::npos);
    CHECK(host.errors[1].starts_with("ffdn: the saved state"));
    CHECK(host.errors[2].find("No such file") != std::string::npos);
    CHECK(host.errors[3].find("too long") != std::string::npos);
    CHECK(host.files_shown.back() == file.path);
    CHECK(host.state_changes == 1);
}

TEST_CASE("with spillover, a host's preset leaves the old tail to ring") {
    const auto tail_db = [](float spillover, float decay, std::size_t frames_between = 1024) {
        TestHost host(Worker::between_blocks);
        host.control("spillover") = spillover;
        host.play(record(noise(), 2, 9600));
        CHECK(host.restore({}));
        host.play(record(silence(), 2, frames_between));
        host.control("decay") = decay;
        return level_db(part(host.play(record(silence(), 2, 24000)), 19200, 4800));
    };
    const double untouched = tail_db(0, 2.4F);
    CHECK(tail_db(1, 0.1F) == Approx(untouched).margin(0.1));
    CHECK(tail_db(0, 0.1F) < untouched - 40);
    // The preset changed nothing, and half a second later a knob is only a knob.
    CHECK(tail_db(1, 0.1F, 24000) < tail_db(0, 2.4F, 24000) - 40);
}
