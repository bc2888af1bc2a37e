// Cues among all other requests, in seeded random orders.
#include <algorithm>
#include <array>
#include <thread>

#include "core/matrices/random.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

constexpr std::size_t reverb_count = 3;
/// A gain may have to finish one crossfade before it starts the next. The rest is for blocks.
constexpr std::size_t two_crossfades = 2 * 768 + 4 * 64;

Layout side_by_side(std::size_t count) {
    Layout layout{.input_channels = 1, .output_channels = count, .reverbs = {}};
    for (std::size_t k = 0; k < count; ++k) layout.reverbs.push_back({{0}, {k}});
    return layout;
}

class RandomShow : public Rig {
public:
    explicit RandomShow(int seed)
        : Rig(sound("lines=4 size=5 predelay=0 decay=0.2 modulation=0"), noise(),
              side_by_side(reverb_count)),
          random_(seed) {
        wanted_.fill(settings);
    }

    bool one_in(int count) { return random_.integer(1, count) == 1; }

    void ask_for_something() {
        const auto reverb = static_cast<std::size_t>(random_.integer(0, reverb_count - 1));
        switch (random_.integer(0, 13)) {
            case 0:
            case 1:
            case 2: return cue();
            case 3: return change(reverb, {.is_preset = one_in(2), .fade_seconds = fade_seconds()});
            case 4: return planner.trigger(reverb, Trigger::clear);
            case 5:
                // It passes a mute.
                silent_from_[reverb] = never;
                return planner.trigger(reverb, Trigger::impulse);
            case 6: return panic();
            case 7: return planner.shed(reverb, one_in(2) ? Shed::ringing : Shed::fading);
            case 8: return planner.hold_input(reverb, is_held_[reverb] = one_in(4));
            case 9: return processor.restore_howl_ceilings(reverb, {no_ceiling, 0.1F});
            default: return change(reverb, {.keeps_fading = one_in(2)});
        }
    }

    /// Plays with no help from the planner.
    void play_alone(std::size_t frames) {
        const Audio in = record(input, 1, frames, processor.frames());
        Audio out(reverb_count, std::vector<float>(frames));
        const std::uint64_t start = processor.frames();
        processor.process(sources(in).data(), targets(out).data(), frames);
        for (std::size_t k = 0; k < reverb_count; ++k) {
            if (start >= silent_from_[k]) REQUIRE(peak({out[k]}) == 0);
        }
    }

    /// Everything comes to rest, and then sounds as in an engine that was started so.
    void check_outcome() {
        for (int blocks = 0; planner.poll(); ++blocks) {
            REQUIRE(blocks < 1000);
            play_alone(64);
        }
        REQUIRE(planner.sounding() == planner.mark());

        input = silence();
        for (std::size_t k = 0; k < reverb_count; ++k) {
            const Readout readout = processor.readout(k);
            if (!wanted_[k].howl_guard) CHECK(readout.howl_ceilings == no_ceilings);
            processor.restore_howl_ceilings(k, no_ceilings);
            // Nothing else ends a frozen tail.
            if (wanted_[k].freeze) planner.trigger(k, Trigger::clear);
        }
        play_frames(std::uint64_t{64} * 1500 - processor.frames() % 64);
        input = [start = processor.frames()](std::uint64_t frame, std::size_t) {
            return frame == start ? 0.1F : 0;
        };
        const Audio out = play(0.1);
        for (std::size_t k = 0; k < reverb_count; ++k) {
            Rig fresh(wanted_[k], impulse(0.1F), side_by_side(1));
            fresh.processor.planner().hold_input(0, is_held_[k]);
            CAPTURE(k);
            CHECK(largest_difference({out[k]}, fresh.play(0.1)) < 1e-6);
        }
    }

    Planner& planner = processor.planner();

private:
    static constexpr std::uint64_t never = UINT64_MAX;

    double fade_seconds() { return one_in(2) ? 0 : random_.uniform() / 10; }

    void change(std::size_t reverb, Arrival arrival) {
        static const std::array words{
            "size=5",     "size=9",        "size=14",        "lines=4",      "lines=8",
            "ffm=velvet", "ffm=hadamard",  "ffm=delay",      "decay=0.1",    "decay=0.3",
            "late=-6",    "late=0",        "gain=-12",       "gain=0",       "mix=0.5",
            "mix=1",      "mute=on",       "mute=off",       "mute=off",     "mute=off",
            "bypass=on",  "bypass=off",    "bypass=off",     "freeze=on",    "freeze=off",
            "freeze=off", "howl_guard=on", "howl_guard=off", "spillover=on", "spillover=off"};
        for (auto count = random_.integer(0, 5); count > 0; --count)
            wanted_[reverb] = sound(words[random_.integer(0, words.size() - 1)], wanted_[reverb]);
        if (!wanted_[reverb].mute) silent_from_[reverb] = never;
        planner.request(reverb, wanted_[reverb], arrival);
    }

    void cue() {
        const double seconds = fade_seconds();
        planner.begin_cue();
        for (std::size_t k = 0; k < reverb_count; ++k) {
            if (!one_in(5)) change(k, {true, seconds});
        }
        // An OSC bundle may hold more than the recall.
        if (one_in(10)) panic();
        planner.end_cue();
    }

    void panic() {
        for (std::size_t k = 0; k < reverb_count; ++k) {
            wanted_[k] = sound("mute=on freeze=off", wanted_[k]);
            planner.request(k, wanted_[k]);
            planner.trigger(k, Trigger::clear);
            silent_from_[k] = std::min(silent_from_[k], processor.frames() + two_crossfades);
        }
    }

    Random random_;
    std::array<Settings, reverb_count> wanted_;
    std::array<bool, reverb_count> is_held_{};
    /// When a panic must have silenced each reverb.
    std::array<std::uint64_t, reverb_count> silent_from_{never, never, never};
};

}  // namespace

TEST_CASE("any order of cues, requests, designs and blocks ends in the last settings") {
    const int seed = GENERATE(range(0, 30));
    CAPTURE(seed);
    RandomShow show(seed);
    // The designer and the audio each fall behind in some runs, so that the queues overflow.
    const int design_odds = std::array{1, 2, 40}[seed % 3];
    const int play_odds = std::array{1, 1, 2, 60}[seed % 4];
    const int ask_odds = std::array{1, 1, 2, 5, 10}[seed % 5];
    for (int step = 0; step < 200; ++step) {
        if (show.one_in(ask_odds)) show.ask_for_something();
        if (show.one_in(design_odds)) show.planner.poll();
        if (show.one_in(play_odds)) show.play_alone(show.one_in(2) ? 37 : 300);
    }
    show.check_outcome();
}

TEST_CASE("cues and requests end in the last settings with real threads too") {
    const int seed = GENERATE(range(0, 4));
    CAPTURE(seed);
    RandomShow show(seed);
    {
        const std::jthread audio([&](const std::stop_token& stop) {
            const Audio in = record(noise(), 1, 100);
            Audio out(reverb_count, std::vector<float>(100));
            for (; !stop.stop_requested(); std::this_thread::yield())
                show.processor.process(sources(in).data(), targets(out).data(), 100);
        });
        const std::jthread designer([&](const std::stop_token& stop) {
            for (; !stop.stop_requested(); std::this_thread::yield()) show.planner.poll();
        });
        for (int step = 0; step < 100; ++step) {
            show.ask_for_something();
            const std::uint64_t end = show.processor.frames() + (show.one_in(2) ? 0 : 200);
            while (show.processor.frames() < end) std::this_thread::yield();
        }
    }
    show.check_outcome();
}
