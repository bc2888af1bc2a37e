#include "core/design/reflections.hpp"

#include <algorithm>
#include <map>

#include "core/design/image_sources.hpp"
#include "core/dsp/simd.hpp"
#include "tests/core/room/measures.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/random_designs.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

const std::string early_alone = " early=0 late=off ";

struct ImageArrival {
    double frame;
    double gain;
    Vector3 direction;
};

/// Mirrors the source in each wall, and each image again, with none of the design's arithmetic.
std::vector<ImageArrival> plain_image_sources(const Box& room, Vector3 source) {
    using Point = std::array<double, 3>;
    const Point size{room.size.front, room.size.left, room.size.up};
    const Point listener{room.listener.front, room.listener.left, room.listener.up};
    std::vector<std::pair<Point, int>> images{{{source.front, source.left, source.up}, 0}};
    const auto distance = [](const Point& a, const Point& b) {
        return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
    };
    for (std::size_t k = 0; images[k].second < 3; ++k) {
        for (int wall = 0; wall < 6; ++wall) {
            Point image = images[k].first;
            image[wall / 2] = (wall % 2) * 2 * size[wall / 2] - image[wall / 2];
            const auto is_same = [&](const auto& known) {
                return distance(known.first, image) < 1e-9;
            };
            if (std::ranges::none_of(images, is_same))
                images.emplace_back(image, images[k].second + 1);
        }
    }

    const double direct = distance(images[0].first, listener);
    std::vector<ImageArrival> arrivals;
    for (const auto& [image, walls] : images) {
        const double metres = distance(image, listener);
        const double seconds = (metres - direct) / 343;
        if (seconds < 0.002 || seconds > 0.25) continue;
        arrivals.push_back({seconds * 48000,
                            std::pow(0.85, walls) * std::pow(0.9994, metres) / metres,
                            {(image[0] - listener[0]) / metres, (image[1] - listener[1]) / metres,
                             (image[2] - listener[2]) / metres}});
    }
    std::ranges::sort(arrivals, std::greater(), &ImageArrival::gain);
    arrivals.resize(std::min<std::size_t>(arrivals.size(), 20));
    return arrivals;
}

}  // namespace

TEST_CASE("reflections have the times, levels and directions of a plain image-source calculation") {
    const std::string room = GENERATE("early_size=20", "early_size=45 early_distance=1 seed=7",
                                      "early_size=9 early_distance=0.1 seed=3");
    const std::size_t input = GENERATE(0U, 1U);
    const Settings settings = sound(room + bare + early_alone + "early_diffusion=0 predelay=10");
    const Audio field =
        struck_on(input, settings, 0.3, {48000, 2, 16, {}, OutputLayout::ambisonic});
    const Box box = modelled_room(settings, 2);
    const std::vector<ImageArrival> expected = plain_image_sources(box, box.sources[input]);

    // The walls take treble, which smears a pulse. Its sum is its level below that.
    constexpr std::ptrdiff_t smear = 24;
    std::vector<float> unexplained = field[0];
    std::vector<double> errors_db;
    for (const ImageArrival& arrival : expected) {
        const std::ptrdiff_t frame = 480 + std::lround(arrival.frame);
        std::fill_n(unexplained.begin() + frame, smear, 0);
        const auto is_near = [&](const ImageArrival& other) {
            return std::abs(other.frame - arrival.frame) <= smear;
        };
        if (std::ranges::count_if(expected, is_near) > 1) continue;

        CAPTURE(room, input, frame);
        const auto sum = [&](std::size_t channel) {
            return std::accumulate(&field[channel][frame], &field[channel][frame + smear], 0.0);
        };
        CHECK(std::abs(field[0][frame - 1]) < 0.01 * std::abs(field[0][frame]));
        errors_db.push_back(20 * std::log10(std::abs(sum(0)) / arrival.gain));

        // AmbiX: the first order is the direction itself, and the others follow from it.
        const auto [x, y, z] = arrival.direction;
        const std::map<std::size_t, double> gains{{1, y},
                                                  {2, z},
                                                  {3, x},
                                                  {4, std::sqrt(3) * x * y},
                                                  {6, 1.5 * z * z - 0.5},
                                                  {10, std::sqrt(15) * x * y * z},
                                                  {15, std::sqrt(0.625) * x * (x * x - 3 * y * y)}};
        for (const auto& [channel, gain] : gains)
            CHECK(sum(channel) / sum(0) == Approx(gain).margin(0.01));
    }
    REQUIRE(errors_db.size() >= 8);
    CHECK(std::ranges::max(errors_db) - std::ranges::min(errors_db) < 0.2);
    CHECK(energy_db(unexplained) < energy_db(field[0]) - 50);
}

TEST_CASE("early and late alone add up to the whole, and keep their stated levels") {
    Random random(14);
    for (int trial = 0; trial < 12; ++trial) {
        Settings room = sound("decay=0.8 size=12 spread=20 stages=2 late_delay=30");
        room.early_size_metres = 2 * std::pow(30, random.uniform());
        room.early_distance = random.uniform();
        room.early_diffusion = trial < 2 ? trial : random.uniform();
        room.decay_high = random.uniform(0.3, 1);
        room.seed = trial;
        const ReverbFormat format{trial % 4 == 3 ? 96000.0 : 48000.0, trial % 3 == 2 ? 1U : 2U, 2};
        const auto response = [&](const std::string& levels) {
            return impulse_response(sound(levels, room), format, std::lround(format.sample_rate));
        };

        const Audio early = response("early=-4 late=off");
        const Audio late = response("early=off late=3");
        Audio sum = early;
        for (std::size_t side = 0; side < 2; ++side) {
            std::ranges::transform(early[side], late[side], sum[side].begin(), std::plus());
        }
        CAPTURE(trial, room.early_size_metres, room.early_diffusion);
        CHECK(largest_difference(response("early=-4 late=3"), sum) < 1e-6);
        CHECK(level_db(late) - level_db(response("")) == Approx(3).margin(0.001));
        CHECK(level_db(early) - level_db(late) == Approx(-7).margin(1.5));
        CHECK(peak(response("late=off")) == 0);
    }
}

TEST_CASE("reflections lean to the side of their source, until width takes the sides away") {
    int trial = 0;
    for (const std::string size : {"2", "3", "8", "20", "60"}) {
        for (const std::string distance : {"0", "0.5", "1"}) {
            for (const std::size_t side : {0U, 1U}) {
                Settings settings = sound(early_alone);
                settings = sound("early_size=" + size, settings);
                settings = sound("early_distance=" + distance, settings);
                settings.seed = ++trial;
                const Audio response = struck_on(side, settings, 0.3);
                CAPTURE(size, distance, side);
                CHECK(energy_db(response[side]) > energy_db(response[1 - side]) + 1);
            }
        }
    }
    const Audio mono = struck_on(0, sound(early_alone + "width=0"), 0.3);
    CHECK(largest_difference({mono[0]}, {mono[1]}) < 1e-6);
}

TEST_CASE("late_delay holds back the tail alone, and predelay everything") {
    const auto response = [](const std::string& words) {
        return struck_on(0, sound(bare + words), 1);
    };
    const auto is_later = [&](const std::string& words, const std::string& delays,
                              std::size_t frames) {
        return largest_difference(part(response(words + delays), frames, 9000),
                                  part(response(words), 0, 9000)) < 1e-6;
    };
    CHECK(is_later("", "late_delay=250 predelay=500", 36000));
    CHECK(is_later(early_alone, "late_delay=250 predelay=500", 24000));
}

TEST_CASE("freeze, mute and bypass shut the input of the reflections") {
    Rig rig(sound(early_alone + "mix=1"), noise());
    CHECK(peak(rig.play(0.2)) > 0.01);
    const std::string name = GENERATE("freeze", "mute", "bypass");
    rig.set(name + "=on");
    rig.play(0.5);
    const Audio dry =
        record(name == "bypass" ? noise() : silence(), 2, 4800, rig.processor.frames());
    CHECK(largest_difference(rig.play(0.1), dry) < 1e-9);
}

TEST_CASE(
    "recorded reflections are a plain convolution, at any rate and with every instruction set") {
    Random random(2);
    const double rate = GENERATE(8000.0, 22050.0, 48000.0, 96000.0);
    Settings settings = sound(bare + early_alone);
    settings.recorded = random_recording(4, random);
    settings.early_type = EarlyType::recorded;

    // That response is early by the block that the engine makes it late.
    const StereoResponse paths = recorded_response(settings.recorded, rate);
    const std::size_t block = rate > 44000 ? 64 : rate > 22000 ? 32 : 16;
    for (const std::string_view simd : available_instruction_sets()) {
        const SimdCap cap(simd);
        for (const std::size_t input : {0U, 1U}) {
            const Audio heard =
                part(struck_on(input, settings, 0.2, {rate}), block, paths[0][0].size());
            CAPTURE(rate, simd, input);
            CHECK(largest_difference(heard, {paths[input][0], paths[input][1]}) <
                  1e-5 * peak(heard));
        }
    }

    const Audio early = impulse_response(settings, {rate}, std::lround(rate));
    const Audio late = impulse_response(sound(bare + "decay=0.8"), {rate}, std::lround(rate));
    CHECK(level_db(in_band(early, 600, 1600, rate)) ==
          Approx(level_db(in_band(late, 600, 1600, rate))).margin(1.5));
}

TEST_CASE("an ambisonic tail is a diffuse field, and the dry sound comes from straight ahead") {
    const std::size_t outputs = GENERATE(4U, 9U, 16U);
    const std::string words =
        GENERATE("", "lines=4 stages=3 size=20", "lines=32 stages=2 spread=30 size=12 decay=1");
    const ReverbFormat format{48000, 2, outputs, {}, OutputLayout::ambisonic};
    const Audio field = impulse_response(sound(words), format, 48000);
    for (std::size_t channel = 1; channel < outputs; ++channel) {
        const double order = std::floor(std::sqrt(channel));
        CAPTURE(outputs, words, channel);
        CHECK(energy_db(field[channel]) - energy_db(field[0]) ==
              Approx(-10 * std::log10(2 * order + 1)).margin(1));
        for (std::size_t other = 0; other < channel; ++other) {
            CHECK(std::abs(correlation(field[channel], field[other])) < 0.1);
        }
    }

    const Audio dry = impulse_response(sound("mix=0"), format, 1);
    CHECK(Audio(dry.begin(), dry.begin() + 4) == Audio{{1}, {0}, {0}, {1}});
    CHECK_THROWS_AS(impulse_response({}, {48000, 2, outputs - 1, {}, OutputLayout::ambisonic}, 1),
                    std::invalid_argument);
}
