// A render must not outrun the worker, and a live host must never be taken for a render.
#include <cmath>

#include "plugin/render_detector.hpp"
#include "tests/plugin/test_host.hpp"
#include "tests/plugin/watch.hpp"
#include "tests/support/catch.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

constexpr double full_speed = 200;

/// A tenth of a second for each step, or one block if that is longer.
Audio automated(TestHost& host, std::size_t block, int steps = 4) {
    const Audio input = record(noise(), 2, std::max<std::size_t>(block, 4800));
    Audio output(2);
    for (int step = 0; step < steps; ++step) {
        host.control("size") = static_cast<float>(10 + step % 7);
        host.control("ffm") = static_cast<float>(step % 3);
        host.control("gain") = static_cast<float>(-step % 5);
        output = joined(output, host.play(input, {block}));
    }
    return output;
}

/// Whether `run` took on a change itself.
bool designs_in_run(TestHost& host, std::size_t frames = 64) {
    const long before = host.forbidden_calls_in_run;
    host.control("decay") = host.control("decay") == 1 ? 2 : 1;
    host.play(record(silence(), 2, frames), {64});
    return host.forbidden_calls_in_run != before;
}

}  // namespace

TEST_CASE("a render sounds as an export from the first sample, whatever its worker does") {
    const std::string sign = GENERATE("one thread", "long blocks", "free-wheeling");
    const Worker worker = GENERATE(Worker::thread, Worker::asleep);
    const std::size_t block = sign == "long blocks" ? 8192 : 300;
    CAPTURE(sign, worker);
    TestHost exporting(Worker::at_once);
    TestHost host(worker, {.runs_where_it_loads = sign == "one thread"});
    host.is_live = false;
    host.free_wheeling = sign == "free-wheeling" ? 1 : 0;
    host.speed = sign == "free-wheeling" ? 0.5 : GENERATE(1.5, full_speed);
    for (int take = 0; take < 2; ++take) {
        CHECK(largest_difference(automated(host, block), automated(exporting, block)) == 0);
        host.activate();
        exporting.activate();
    }
}

TEST_CASE("controls that are set before activation sound from the first sample, even live") {
    Habits habits;
    habits.controls[plugin::find_control("size")] = 9;
    TestHost host(Worker::asleep, habits);
    TestHost exporting(Worker::at_once);
    exporting.control("size") = 9;
    const Audio input = record(noise(), 2, 4800);
    CHECK(largest_difference(host.play(input), exporting.play(input)) == 0);
    CHECK(host.forbidden_calls_in_run == 0);
}

TEST_CASE("a host is known by its pace when it goes from live to a render and back") {
    TestHost host(GENERATE(Worker::thread, Worker::asleep));
    host.is_live = false;
    CHECK_FALSE(designs_in_run(host, 24000));
    host.speed = full_speed;
    host.play(record(silence(), 2, 28800));
    CHECK(designs_in_run(host));

    // The disk holds it up.
    host.play(record(silence(), 2, 96000));
    host.clock += 1;
    CHECK(designs_in_run(host));

    host.play(record(silence(), 2, 96000));
    host.speed = 1;
    host.play(record(silence(), 2, 7500));
    CHECK_FALSE(designs_in_run(host, 4800));
}

TEST_CASE("a render ends at once with free-wheeling, an activation or a long pause") {
    const std::string end = GENERATE("free-wheeling", "activation", "pause");
    TestHost host(Worker::asleep);
    host.free_wheeling = end == "free-wheeling" ? 1 : 0;
    host.speed = full_speed;
    host.play(record(silence(), 2, 192000));
    CHECK(designs_in_run(host));
    host.speed = 1;
    host.free_wheeling = 0;
    if (end == "activation") host.activate();
    if (end == "pause") host.clock += 2;
    CHECK_FALSE(designs_in_run(host, 4800));
}

TEST_CASE("a track is frozen on another thread, between two live blocks") {
    const std::size_t block = GENERATE(256, 8192);
    TestHost host(Worker::asleep);
    CHECK_FALSE(designs_in_run(host, 9600));
    const long before = host.forbidden_calls_in_run;
    host.speed = full_speed;
    std::thread([&] { automated(host, block, 2); }).join();
    // Another thread alone means nothing, since a live host may have several.
    CHECK((host.forbidden_calls_in_run > before) == (block == 8192));
    host.speed = 1;
    CHECK_FALSE(designs_in_run(host));
}

TEST_CASE("a live host may split its periods, fill its buffers and catch up after a stall") {
    const std::size_t period = GENERATE(64, 1024, 8192);
    const double seconds = static_cast<double>(period) / 48000;
    TestHost host(Worker::thread);
    host.speed = full_speed;
    // Blocks come at full speed, and then the host waits for its card, whose clock is fast.
    const auto play_periods = [&](double length) {
        for (int left = static_cast<int>(std::ceil(length / seconds)); left > 0; --left) {
            const double start = host.clock;
            CHECK_FALSE(designs_in_run(host, period));
            host.clock = start + 0.99 * seconds;
        }
    };
    CHECK_FALSE(designs_in_run(host, 12000));
    play_periods(0.4);
    for (const double stall : {0.1, 1.5}) {
        host.clock += stall;
        CHECK_FALSE(designs_in_run(host, static_cast<std::size_t>(stall * 48000)));
        play_periods(0.4);
    }
}

TEST_CASE("a live host with only one thread is known by its second block") {
    TestHost host(Worker::asleep, {.runs_where_it_loads = true});
    host.play(record(silence(), 2, 64));
    CHECK_FALSE(designs_in_run(host, 9600));
}

TEST_CASE("slow designs in every block neither end a render nor make a live host look fast") {
    constexpr std::size_t frames = 480;
    constexpr double period = 0.01;
    const double design = period * GENERATE(0.3, 0.6, 1.0, 2.4);
    CAPTURE(design);
    plugin::RenderDetector detector(48000);
    double clock = 100;
    const auto is_offline = [&](bool starts) {
        set_clock(clock);
        if (!detector.is_offline(frames, false, starts)) return false;
        detector.off_the_clock([&] { set_clock(clock += design); });
        return true;
    };
    for (int block = 0; block < 300; ++block) {
        REQUIRE(is_offline(block == 0));
        clock += period / 8;
    }
    for (int block = 0; block < 100; ++block) {
        // Now the host waits for its card's next period.
        clock = period * (std::floor(clock / period + 1e-6) + 1);
        const bool was_offline = is_offline(false);
        if (block >= 40) REQUIRE_FALSE(was_offline);
    }
}
