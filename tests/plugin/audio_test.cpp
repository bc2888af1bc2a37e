#include <cmath>
#include <limits>

#include "core/parameters/values.hpp"
#include "tests/plugin/test_host.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/failing_allocator.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

/// Sets some controls away from their defaults, and gives the sound that they stand for.
Settings dial_a_sound(TestHost& host) {
    host.control("ffm") = static_cast<float>(MatrixType::allpass);
    host.control("decay") = 4.1F;
    host.control("decay_band_3") = 0.7F;
    host.control("early") = -3;
    host.control("mix") = 0.6F;
    host.control("keep_dry") = 0;
    Settings settings{.ffm = MatrixType::allpass, .decay_seconds = 4.1, .early_db = -3, .mix = 0.6};
    settings.decay_bands[2] = 0.7;
    return settings;
}

Audio scaled(Audio audio, float gain) {
    for (auto& channel : audio) {
        for (float& sample : channel) sample *= gain;
    }
    return audio;
}

/// The largest second difference, in which a slow sine all but vanishes and a click does not.
double sharpest_bend(const Audio& audio) {
    double bend = 0;
    for (const std::vector<float>& samples : audio) {
        for (std::size_t n = 2; n < samples.size(); ++n) {
            bend =
                std::max<double>(bend, std::abs(samples[n] - 2 * samples[n - 1] + samples[n - 2]));
        }
    }
    return bend;
}

}  // namespace

TEST_CASE("the plug-in is the engine from the first sample, however the audio is cut up") {
    const std::uint32_t variant = GENERATE(0, 1);
    const Worker worker = GENERATE(Worker::none, Worker::at_once);
    const bool is_in_place = GENERATE(false, true);
    const Audio input = record(noise(), plugin::variants[variant].inputs, 14000);
    for (const auto& blocks : std::vector<std::vector<std::size_t>>{
             {1}, {0, 1, 0, 0, 7, 255, 256, 257, 1000, 3}, {8192}}) {
        CAPTURE(variant, worker, is_in_place, blocks);
        TestHost host(worker, {.variant = variant});
        host.is_in_place = is_in_place;
        const Settings settings = dial_a_sound(host);
        CHECK(largest_difference(host.play(input, blocks), rendered(settings, input)) == 0);
    }
}

TEST_CASE("until the worker has built the first sound, the dry one passes at its own level") {
    const Audio input = record(noise(), 2, 256);
    const auto [symbol, level] = GENERATE(table<std::string, float>(
        {{"mix", 0.0F}, {"keep_dry", 1.0F}, {"bypass", 1.0F}, {"mute", 0.0F}, {"width", 0.4F}}));
    TestHost host(Worker::between_blocks);
    dial_a_sound(host);
    host.control(symbol) = 1;
    const Audio expected = scaled(input, level);
    CAPTURE(symbol);
    CHECK(largest_difference(host.play(input), expected) < 1e-7);
    // The engine takes over at the same level. Its reverb comes later than this.
    CHECK(largest_difference(host.play(input), expected) < 1e-7);
}

TEST_CASE("two instances don't affect each other") {
    const Audio input = record(noise(), 2, 14000);
    TestHost steady(Worker::between_blocks);
    TestHost busy(Worker::between_blocks);
    dial_a_sound(busy);
    Audio output(2);
    for (std::size_t at = 0; at < 14000; at += 1000) {
        busy.control("size") = static_cast<float>(at) / 1000 + 5;
        busy.play(record(noise(0.5F), 2, 1000));
        output = joined(output, steady.play(part(input, at, 1000)));
    }
    CHECK(largest_difference(output, rendered(plugin::default_settings(), input)) == 0);
}

TEST_CASE("a change is heard under every kind of worker, also after its queue was full") {
    TestHost host(GENERATE(Worker::none, Worker::at_once, Worker::between_blocks));
    const Audio input = record(noise(), 2, 9600);
    CHECK(largest_difference(host.play(input), input) > 1e-3);
    host.control("decay") = 0.1F;
    host.is_queue_full = true;
    host.play(input);
    host.is_queue_full = false;
    host.play(record(silence(), 2, 24000));
    CHECK(peak(host.play(record(silence(), 2, 256))) < 1e-7);
}

TEST_CASE("the gains don't wait for the worker") {
    const auto [symbol, value, level] = GENERATE(table<std::string, float, float>(
        {{"mix", 0.0F, 1.0F}, {"gain", -60.0F, 1.0F}, {"keep_dry", 0.0F, 0.7F}}));
    TestHost host(Worker::asleep);
    const Audio input = record(noise(), 2, 9600);
    CHECK(largest_difference(host.play(input), input) > 1e-2);
    host.control(symbol) = value;
    if (symbol == "keep_dry") host.control("gain") = -60;
    host.play(part(input, 0, 800));
    CHECK(largest_difference(host.play(input), scaled(input, level)) < 2e-4);
    CHECK(host.forbidden_calls_in_run == 0);
}

TEST_CASE("only the reverb is limited") {
    TestHost host(Worker::none);
    host.control("mix") = 0;
    const Audio hot = record(noise(100), 2, 9600);
    CHECK(largest_difference(host.play(hot), hot) == 0);
    host.control("mix") = 1;
    CHECK(largest_difference(host.play(hot), hot) == Approx(1).margin(1e-4));
}

TEST_CASE("a design that failed is tried again, and reported once") {
    TestHost host(Worker::between_blocks);
    const Audio quiet = record(silence(), 2, 256);
    if (GENERATE(false, true)) host.play(quiet);
    Settings settings = dial_a_sound(host);
    host.control("size") = 60;
    settings.size_metres = 60;
    {
        const MemoryCap cap(16384);
        for (int block = 0; block < 120; ++block) host.play(quiet);
    }
    CHECK(host.errors.size() == 1);
    CHECK(host.jobs_done == 3);
    host.play(record(silence(), 2, 19200));
    const Audio input = record(noise(), 2, 9600);
    CHECK(largest_difference(host.play(input), rendered(settings, input)) < 1e-6);
}

TEST_CASE("a steady sound asks nothing of the worker") {
    TestHost host(GENERATE(Worker::none, Worker::between_blocks));
    host.control("decay") = std::numeric_limits<float>::quiet_NaN();
    host.play(record(noise(), 2, 9600));
    CHECK(host.jobs_done == 0);
    CHECK(host.forbidden_calls_in_run == 0);
}

TEST_CASE("run neither allocates nor locks, whatever moves") {
    const Worker worker = GENERATE(Worker::thread, Worker::at_once);
    TestHost host(worker);
    const Audio input = record(noise(), 2, 700);
    const auto play_until_worked = [&](const auto& change) {
        // Counted first, since a job that is under way may take the change along.
        const int before = host.jobs_done;
        change();
        do {
            REQUIRE(peak(host.play(input, {0, 1, 300})) <= 1);
            std::this_thread::yield();
        } while (host.jobs_done == before);
    };
    for (std::size_t k = 0; k < host.controls.size(); ++k) {
        const Parameter& parameter = *plugin::controls()[k].parameter;
        const auto middle = static_cast<float>(from_norm(parameter, 0.6));
        host.enabled = static_cast<float>(k % 2);
        play_until_worked([&] {
            host.controls[k] = host.controls[k] == middle ? 0 : middle;
            // A gain alone makes no job.
            if (parameter.change == Change::gains) host.control("decay") += 0.1F;
        });
    }
    host.load(FFDN_SOURCE_DIR "/config/presets/plate.yaml");
    while (host.state_changes == 0) host.play(input);
    play_until_worked([&] { CHECK(host.restore(host.save())); });
    play_until_worked([&] { host.activate(); });
    // Work that is done inside `run` shows that the count can see it.
    CHECK((host.forbidden_calls_in_run == 0) == (worker == Worker::thread));
}

TEST_CASE("the host's bypass gives the input untouched, and doesn't click") {
    TestHost host(Worker::between_blocks);
    host.control("mix") = 1;
    host.control("keep_dry") = 0;
    const Audio input = record(sine(220), 2, 48000);
    Audio output = host.play(part(input, 0, 20011));
    const double steady = sharpest_bend(output);
    host.enabled = 0;
    output = joined(output, host.play(part(input, 20011, 10000)));
    host.enabled = 0.5;
    output = joined(output, host.play(part(input, 30011, 10000)));
    CHECK(largest_difference(part(output, 23000, 7000), part(input, 23000, 7000)) == 0);
    CHECK(largest_difference(part(output, 33000, 7000), part(input, 33000, 7000)) > 0.01);
    CHECK(sharpest_bend(output) < 2 * std::max(steady, sharpest_bend(input)));

    // From the first sample, and with no limiter.
    TestHost bypassed(Worker::none);
    bypassed.enabled = 0;
    const Audio loud = record(noise(3), 2, 4800);
    CHECK(largest_difference(bypassed.play(loud), loud) == 0);
}

TEST_CASE("nothing from before or during the host's bypass rings after it") {
    TestHost host(Worker::between_blocks);
    const Audio input = record(noise(), 2, 9600);
    if (GENERATE(false, true)) host.play(input);
    host.enabled = 0;
    host.play(input);
    host.enabled = 1;
    CHECK(peak(host.play(record(silence(), 2, 9600))) == 0);
    CHECK(largest_difference(host.play(input), input) > 1e-2);
    CHECK(host.forbidden_calls_in_run == 0);
}

TEST_CASE("activating again starts from silence") {
    TestHost host(Worker::at_once);
    const Settings settings = dial_a_sound(host);
    const Audio input = record(noise(), 2, 9600);
    host.play(input);
    host.activate();
    CHECK(largest_difference(host.play(input), rendered(settings, input)) == 0);
}

TEST_CASE("a control beyond its range takes the nearest value that can be played") {
    TestHost host(Worker::none);
    host.control("decay") = -5;
    host.control("lines") = 7;
    host.control("size") = std::numeric_limits<float>::infinity();
    host.control("ffm") = static_cast<float>(MatrixType::custom);
    host.control("early") = 1e30F;
    host.control("early_type") = static_cast<float>(EarlyType::recorded);
    host.control("keep_dry") = 0.1F;
    const Settings settings{
        .lines = 8, .decay_seconds = 0.1, .early_db = 12, .mix = 0.3, .keep_dry = true};
    const Audio input = record(noise(), 2, 9600);
    CHECK(largest_difference(host.play(input), rendered(settings, input)) == 0);
}

TEST_CASE("a sample rate that the engine lacks is refused") {
    const LV2_Descriptor* descriptor = plugin::descriptor(0);
    CHECK(descriptor->instantiate(descriptor, 384000, "", nullptr) == nullptr);
    CHECK(plugin::descriptor(2) == nullptr);
}

TEST_CASE("what the howl guard learns outlasts an activation, and is in the state") {
    // A cable from the outputs to the inputs, with 6 dB of gain.
    const auto loudest_in_loop = [](TestHost& host, int seconds) {
        Audio sound = record(noise(1e-4F), 2, 1200);
        double loudest = 0;
        for (int block = 0; block < 40 * seconds; ++block) {
            sound = scaled(host.play(sound), 2);
            sound[0][0] += 1e-3F;
            loudest = std::max(loudest, peak(sound));
        }
        return loudest;
    };
    const auto dial = [](TestHost& host) {
        host.control("mix") = host.control("howl_guard") = 1;
        host.control("keep_dry") = 0;
        host.control("gain") = -6;
    };
    TestHost first(Worker::at_once);
    dial(first);
    CHECK(first.save().size() == 1);
    loudest_in_loop(first, 25);
    const TestHost::State state = first.save();
    REQUIRE(std::stod(state.at("urn:ffdn:howl_ceiling")) < 0.5);
    first.activate();
    first.play(record(silence(), 2, 256));
    CHECK(first.save() == state);

    TestHost second(Worker::at_once);
    CHECK(second.restore(state));
    second.play(record(silence(), 2, 256));
    dial(second);
    CHECK(loudest_in_loop(second, 6) < 0.01);
    CHECK_FALSE(second.restore({{"urn:ffdn:howl_ceiling", "loud"}}));
}
