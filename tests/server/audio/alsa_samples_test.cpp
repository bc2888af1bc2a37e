#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "server/audio/backends/alsa/drift.hpp"
#include "server/audio/backends/alsa/samples.hpp"
#include "tests/support/catch.hpp"

namespace ffdn {
namespace {

using SampleBytes = std::vector<int>;

SampleBytes encoded_sample(PcmFormat format, float sample) {
    std::vector<std::byte> bytes(bytes_per_sample(format));
    encode_pcm(format, &sample, bytes.data(), bytes.size(), 1);
    SampleBytes numbers;
    for (const std::byte byte : bytes) numbers.push_back(std::to_integer<int>(byte));
    return numbers;
}

float decoded_sample(PcmFormat format, const SampleBytes& numbers) {
    std::vector<std::byte> bytes;
    for (const int number : numbers) bytes.push_back(static_cast<std::byte>(number));
    float sample = 0;
    decode_pcm(format, bytes.data(), bytes.size(), &sample, 1);
    return sample;
}

TEST_CASE("each ALSA format has its own bytes for a sample") {
    const auto check = [](PcmFormat format, const SampleBytes& bytes) {
        CHECK(encoded_sample(format, -0.25F) == bytes);
        CHECK(decoded_sample(format, bytes) == -0.25F);
    };
    check(PcmFormat::float_le, {0, 0, 0x80, 0xBE});
    check(PcmFormat::s32_le, {0, 0, 0, 0xE0});
    check(PcmFormat::s24_3le, {0, 0, 0xE0});
    check(PcmFormat::s24_le, {0, 0, 0xE0, 0xFF});
    check(PcmFormat::s16_le, {0, 0xE0});
}

TEST_CASE("the padding of S24_LE means nothing") {
    CHECK(decoded_sample(PcmFormat::s24_le, {0, 0, 0xE0, 0}) == -0.25F);
    CHECK(decoded_sample(PcmFormat::s24_le, {1, 0, 0, 0xFF}) == 0x1p-23F);
}

TEST_CASE("integer samples are rounded, and clip without wrapping") {
    CHECK(encoded_sample(PcmFormat::s16_le, 0.6F / 32768) == SampleBytes{1, 0});
    CHECK(encoded_sample(PcmFormat::s16_le, -0.4F / 32768) == SampleBytes{0, 0});
    for (const PcmFormat format :
         {PcmFormat::s32_le, PcmFormat::s24_3le, PcmFormat::s24_le, PcmFormat::s16_le}) {
        const auto through = [&](float sample) {
            return decoded_sample(format, encoded_sample(format, sample));
        };
        for (const float loud : {1.0F, 1.5F, std::numeric_limits<float>::infinity()}) {
            CHECK(through(loud) >= 1 - 0x1p-15F);
            CHECK(through(-loud) == -1);
        }
        CHECK(through(std::nanf("")) == 0);
    }
}

TEST_CASE("writing a channel leaves its neighbours alone") {
    std::vector<std::byte> frames(12, std::byte{7});
    const std::array<float, 2> silence{};
    encode_pcm(PcmFormat::s24_3le, silence.data(), frames.data(), 6, 2);
    for (std::size_t at = 0; at < frames.size(); ++at) {
        CHECK(std::to_integer<int>(frames[at]) == (at % 6 < 3 ? 0 : 7));
    }
}

TEST_CASE("a steady slip is drift, and a position that jumps by a period is not") {
    const auto drifts = [](long slip, long jump) {
        DriftDetector detector;
        for (long block = 0; block < 200; ++block) {
            detector.add(384 + slip * block + jump * (block % 2));
        }
        return detector.has_drifted(128);
    };
    CHECK(drifts(1, 0));
    CHECK(drifts(-1, 128));
    CHECK_FALSE(drifts(0, 128));
}

}  // namespace
}  // namespace ffdn
