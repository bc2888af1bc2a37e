// The sound and the speed of ffdnd beside other open reverbs, by the same measures in one run.
#include <array>
#include <cstdio>
#include <exception>
#include <numeric>

#include "core/analysis/response/decay.hpp"
#include "core/analysis/response/sound_figures.hpp"
#include "core/dsp/simd.hpp"
#include "tests/bench/stopwatch.hpp"
#include "tests/bench/subjects.hpp"
#include "tests/bench/table.hpp"
#include "tests/bench/zita.hpp"
#include "tests/support/rig.hpp"

namespace ffdn::bench {
namespace {

constexpr double compared_decay_seconds = 2;
constexpr std::size_t compared_block = 64;

/// Each is all wet, with as flat a decay as it allows, and otherwise as it comes.
struct Contender {
    const char* name;
    /// The range of its control for the decay time.
    float shortest, longest;
    Process (*make)(float decay);
};

Process our_hall(float decay) {
    return engine_subjects.reverb("decay=" + std::to_string(decay) + test::bare, 1, 10);
}

Process dragonfly_hall(float decay) {
    return lv2_plugin("https://github.com/michaelwillis/dragonfly-reverb", {{"decay", decay},
                                                                            {"dry_level", 0},
                                                                            {"delay", 0},
                                                                            {"low_mult", 1},
                                                                            {"high_mult", 1},
                                                                            {"high_cut", 16000}});
}

Process dragonfly_room(float decay) {
    return lv2_plugin("urn:dragonfly:room", {{"decay", decay},
                                             {"dry_level", 0},
                                             {"predelay", 0},
                                             {"early_damp", 16000},
                                             {"late_damp", 16000}});
}

Process dragonfly_plate(float decay) {
    return lv2_plugin("urn:dragonfly:plate",
                      {{"decay", decay}, {"dry_level", 0}, {"low_cut", 0}, {"early_damp", 16000}});
}

Process caps_plate(float tail) {
    return ladspa_plugin("caps.so", "PlateX2", {{"tail", tail}, {"bandwidth", 1}, {"blend", 1}});
}

Process freeverb(float size) {
    return ladspa_plugin("cmt.so", "freeverb3",
                         {{"Room Size", size}, {"Wet Level", 0.3F}, {"Width", 1}});
}

constexpr std::array<Contender, 7> contenders{{
    {"zita-reverb", 1, 4, zita},
    {"ffdnd's hall", 1, 4, our_hall},
    {"Dragonfly Hall", 1, 4, dragonfly_hall},
    {"Dragonfly Room", 1, 4, dragonfly_room},
    {"Dragonfly Plate", 0.5F, 8, dragonfly_plate},
    {"CAPS PlateX2", 0, 1, caps_plate},
    {"Freeverb", 0, 1, freeverb},
}};

/// To an impulse on both inputs, once its controls have had a second to settle.
Audio response_of(const Process& process) {
    constexpr std::size_t second = plugin_rate;
    Audio input = test::record(test::silence(), 2, 5 * second);
    Audio output = input;
    input[0][second] = input[1][second] = 1;
    for (std::size_t at = 0; at < input[0].size(); at += compared_block) {
        process(test::sources(input, at).data(), test::targets(output, at).data(), compared_block);
    }
    return test::part(output, second, 4 * second);
}

double measured_decay(const Audio& response) {
    return broadband_decay({response, plugin_rate}).t30.value;
}

/// The controls mean different things, so each is set by what it measures.
float decay_control_of(const Contender& contender) {
    float low = contender.shortest;
    float high = contender.longest;
    for (int step = 0; step < 9; ++step) {
        const float middle = std::midpoint(low, high);
        const double seconds = measured_decay(response_of(contender.make(middle)));
        // A decay too long for the response reads as NaN.
        (seconds < compared_decay_seconds ? low : high) = middle;
    }
    return std::midpoint(low, high);
}

void compare_with_peers() {
    print_machine();
    Stopwatch stopwatch;
    std::vector<Audio> responses;
    std::vector<const double*> times;
    for (const Contender& contender : contenders) {
        const float control = decay_control_of(contender);
        responses.push_back(response_of(contender.make(control)));
        times.push_back(&stopwatch.enter(contender.make(control), compared_block));
    }
    const double& shipped = stopwatch.enter(engine_subjects.reverb("", 1, 0), compared_block);
    stopwatch.run(20);

    std::printf("\n%-16s %6s %10s %15s %8s %12s %11s %10s %8s\n", "", "T30, s", "Mixing, ms",
                "Colouration, dB", "Flutter", "Envelope, dB", "Correlation", "ns a frame",
                "Of zita");
    for (std::size_t k = 0; k < contenders.size(); ++k) {
        const SoundFigures figures = sound_figures({responses[k], plugin_rate});
        std::printf("%-16s %6.2f %10.0f %15.2f %8.3f %12.2f %11.3f %10.1f %8.2f\n",
                    contenders[k].name, measured_decay(responses[k]),
                    1000 * figures.mixing_seconds.value, figures.texture.colouration_db.value,
                    figures.texture.flutter.value, figures.envelope_db.value,
                    figures.correlation.value, *times[k], *times[k] / *times[0]);
    }
    std::puts("\nA mixing time of nan means that it never mixes. Noise itself reads 3 ms.");
    // A flat decay lets ffdnd leave its filters out, which flatters it.
    print("hall as it comes, with its darker tail", shipped, "ns", shipped / *times[0], "of zita");
}

}  // namespace
}  // namespace ffdn::bench

int main() {
    try {
        ffdn::bench::compare_with_peers();
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
