#include "server/audio/watcher/stall_detector.hpp"

#include <chrono>
#include <cstdint>

#include "tests/support/catch.hpp"

namespace ffdn {
namespace {

struct JudgedStream {
    StreamInfo info{.sample_rate = 48000, .block = 480};
    StallDetector detector{};
    std::uint64_t callbacks = 0;

    void pass_ms(int milliseconds, bool calls) {
        for (int passed = 0; passed < milliseconds; passed += 50) {
            detector.look(info, calls ? ++callbacks : callbacks, std::chrono::milliseconds(50));
        }
    }
    void play_ms(int milliseconds) { pass_ms(milliseconds, true); }
    void pause_ms(int milliseconds) { pass_ms(milliseconds, false); }
};

TEST_CASE("a stream that calls back only once is never trusted, and is given up") {
    JudgedStream stream;
    stream.play_ms(50);
    stream.pause_ms(2500);
    CHECK_FALSE(stream.detector.has_given_up());
    stream.pause_ms(100);
    CHECK(stream.detector.has_given_up());
    CHECK_FALSE(stream.detector.has_ever_flowed());
}

TEST_CASE("a pause of a second and three blocks is a stall") {
    JudgedStream stream;
    stream.info.block = GENERATE(480, 9600);
    const int three_blocks_ms = 3 * static_cast<int>(stream.info.block) / 48;
    stream.play_ms(100);
    stream.pause_ms(950 + three_blocks_ms - three_blocks_ms % 50);
    CHECK(stream.detector.is_flowing());
    stream.pause_ms(150);
    CHECK_FALSE(stream.detector.is_flowing());

    stream.play_ms(500);
    CHECK(stream.detector.has_given_up());
    CHECK_FALSE(stream.detector.is_flowing());
}

TEST_CASE("a stream that outlasts a stall gets ten seconds to go on, each time") {
    JudgedStream stream;
    stream.info.outlasts_a_stall = true;
    for (int stall = 0; stall < 2; ++stall) {
        stream.play_ms(100);
        CHECK(stream.detector.is_flowing());
        stream.pause_ms(11000);
        CHECK_FALSE(stream.detector.is_flowing());
        CHECK_FALSE(stream.detector.has_given_up());
    }
    stream.pause_ms(200);
    CHECK(stream.detector.has_given_up());
}

}  // namespace
}  // namespace ffdn
