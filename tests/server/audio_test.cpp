// The parts of server/audio that need no sound server. tests/e2e has the rest.
#include <array>
#include <atomic>
#include <string>
#include <thread>

#include "server/audio/backends/devices.hpp"
#include "server/audio/callback/load_meter.hpp"
#include "server/audio/callback/rest_rule.hpp"
#include "server/audio/callback/runaway.hpp"
#include "server/audio/designer.hpp"
#include "server/audio/live_engine.hpp"
#include "tests/support/catch.hpp"

using namespace ffdn;

namespace {

const std::array<DeviceInfo, 4> cards{{
    {.name = "hw:HDMI,0", .outputs = 8},
    {.name = "hw:USB Audio 2,0", .inputs = 8, .outputs = 8},
    {.name = "hw:USB Audio", .inputs = 1, .outputs = 2, .is_default_input = true},
    {.name = "default", .inputs = 2, .outputs = 2, .is_default_output = true},
}};

/// The names of the chosen input and output, or why there is no choice.
std::string outcome(const DeviceRequest& request) {
    try {
        const DeviceChoice choice = choose_devices(alsa_api, cards, request);
        return choice.input.value_or(DeviceInfo{}).name + " > " + choice.output.name;
    } catch (const DeviceError& error) {
        return error.what();
    }
}

std::string output_named(const std::string& name, bool exact = false) {
    return outcome({.audio = {.output = name}, .inputs = 0, .exact_names = exact});
}

/// How many callbacks, so many milliseconds apart, it takes to notice. Blocks last 10 ms.
int callbacks_to_notice(int gap_ms, bool faulted, int burst = 0) {
    RunawayDetector detector(10, 1000);
    for (int callback = 0; callback < 1000; ++callback) {
        const int now_ms = std::max(0, callback - burst) * gap_ms;
        if (detector.has_run_away(now_ms, faulted)) return callback;
    }
    return -1;
}

struct Pace {
    /// The longest that the thread worked without having to wait for the device.
    double longest_run = 0;
    double rested_share = 0;
};

/// Ten seconds on a back end that catches up on all it has missed, under rtkit's limit.
Pace pace_at(double load, int pieces_in_callback, double hiccup_seconds = 0) {
    constexpr double piece = 64.0 / 48000;
    constexpr int pieces = 7500;
    RestRule rule;
    Pace pace;
    double now = 0;
    double woke = 0;
    for (int k = 0; k < pieces; ++k) {
        if (k % pieces_in_callback == 0) {
            if (now < k * piece) now = woke = k * piece;
            rule.begin_callback(pieces_in_callback * piece, 0.2);
        }
        if (rule.is_resting()) pace.rested_share += 1.0 / pieces;
        const double elapsed =
            rule.is_resting() ? 0 : load * piece + (k % 500 == 499 ? hiccup_seconds : 0);
        rule.count(piece, elapsed);
        now += elapsed;
        pace.longest_run = std::max(pace.longest_run, now - woke);
    }
    return pace;
}

}  // namespace

TEST_CASE("a device is chosen by its whole name, or by a part that no other has") {
    CHECK(output_named("hdmi") == " > hw:HDMI,0");
    CHECK(output_named("HW:usb audio") == " > hw:USB Audio");
    CHECK(output_named("Default") == " > default");
    CHECK(output_named("USB") ==
          "'USB' fits more than one ALSA output: 'hw:USB Audio 2,0', 'hw:USB Audio'");
    CHECK(output_named("HDMI", true).starts_with("ALSA has no output 'HDMI'; it has 'hw:HDMI,0'"));
    CHECK(outcome({.audio = {.input = "HDMI"}}).starts_with("ALSA has no input 'HDMI'"));
}

TEST_CASE("a device with too few channels is refused, unless one input will do") {
    CHECK(outcome({}) ==
          "too few channels: 'hw:USB Audio' has 1 input, but the reverbs use input 2");
    CHECK(outcome({.one_input_will_do = true}) == "hw:USB Audio > default");
    CHECK(choose_devices(alsa_api, cards, {.one_input_will_do = true}).inputs == 1);
}

TEST_CASE("a busy loop is told from a stream that is on time, late or filling its buffers") {
    CHECK(callbacks_to_notice(10, false) == -1);
    CHECK(callbacks_to_notice(30, false) == -1);
    CHECK(callbacks_to_notice(10, false, 40) == -1);
    CHECK(callbacks_to_notice(0, false) == 100);
    CHECK(callbacks_to_notice(10, true) == 31);
}

TEST_CASE("the load is the busy share of the time, and its peak is remembered for a while") {
    LoadMeter meter;
    const CallbackReport light{.frames = 100, .elapsed_ticks = 100, .busy_ticks = 100};
    meter.count(light);
    meter.count({.frames = 100, .elapsed_ticks = 700, .busy_ticks = 700, .xruns = 1});
    CHECK(meter.load_peak(10) == Approx(0.7));
    meter.update(10);
    CHECK(meter.frames() == 200);
    CHECK(meter.xruns() == 1);
    CHECK(meter.load() == Approx(0.4));

    for (std::size_t update = 0; update < LoadMeter::peak_memory; ++update) {
        CHECK(meter.load_peak(10) == Approx(0.7));
        meter.count(light);
        meter.update(10);
    }
    CHECK(meter.load_peak(10) == Approx(0.1));
}

TEST_CASE("the audio thread rests within rtkit's limit at any load, and only if it must") {
    const int pieces_in_callback = GENERATE(1, 4, 32, 128);
    CAPTURE(pieces_in_callback);
    for (const double load : {0.9, 0.99, 1.0, 1.01, 1.5, 4.0, 20.0}) {
        CAPTURE(load);
        const Pace pace = pace_at(load, pieces_in_callback);
        CHECK(pace.longest_run < 0.2);
        CHECK(pace.rested_share < 1 - 0.4 / load);
    }
    CHECK(pace_at(0.8, pieces_in_callback).rested_share == 0);
    CHECK(pace_at(0.5, pieces_in_callback, 0.3).rested_share == 0);
}

TEST_CASE("the designer works, however long its thread ran before it was given a processor") {
    using namespace std::chrono_literals;
    std::atomic<bool> is_sounding = false;
    Designer designer([&] { is_sounding = true; }, [](const auto&, const FailedChange&) {});
    std::this_thread::sleep_for(20ms);  // the delay is what is being tested

    const std::array settings{Settings{}};
    const auto processor = std::make_shared<Processor>(Layout{}, settings);
    processor->planner().request(0, settings.front());
    designer.work_for(processor);
    const auto deadline = std::chrono::steady_clock::now() + 30s;
    while (!is_sounding && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
    CHECK(is_sounding);
}

TEST_CASE("a cue that no device has played is heard on the engine that takes over") {
    const std::vector<Settings> settings(1);
    LiveEngine engine(
        std::make_shared<Processor>(Layout{}, settings), settings, [](const auto&) {},
        [](const FailedChange&) {});
    for (const MatrixType ffm : {MatrixType::delay, MatrixType::scalar}) {
        engine.begin_cue();
        engine.request(0, {.ffm = ffm}, {.is_preset = true});
        engine.end_cue();
    }
    bool is_answered = false;
    engine.when_sounding([&] { is_answered = true; });
    while (!engine.rebuild(44100, std::chrono::milliseconds(100))) continue;
    CHECK_FALSE(is_answered);

    std::array<float, 64> samples{};
    const std::array channels{samples.data(), samples.data()};
    while (!is_answered) {
        engine.processor()->process(channels.data(), channels.data(), samples.size());
        engine.note_driven();
        std::this_thread::yield();
    }
    CHECK(engine.readout(0).ffm == MatrixType::scalar);
}
