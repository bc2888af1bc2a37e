// What the whole stereo Processor costs at 48 kHz, beside zita-reverb in the same run.
#include <cstdio>
#include <exception>

#include <malloc.h>

#include "core/analysis/numerics/statistics.hpp"
#include "core/dsp/simd.hpp"
#include "server/settings/presets.hpp"
#include "tests/bench/subjects.hpp"
#include "tests/bench/table.hpp"
#include "tests/bench/zita.hpp"
#include "tests/support/rig.hpp"

namespace ffdn::bench {
namespace {

using namespace test;

Process reverb(const std::string& words, std::size_t count = 1, double silent_seconds = 0) {
    return engine_subjects.reverb(words, count, silent_seconds);
}

void against_zita(std::size_t block) {
    Table table;
    const double& peer = table.add("zita-reverb", zita(), block);
    const auto add = [&](const std::string& name, const std::string& words, double most) {
        table.add(name, reverb(words), block, &peer, "of zita", most);
    };
    for (const std::string_view simd : available_instruction_sets()) {
        const SimdCap cap(simd);
        add("hall, " + std::string(simd), "", simd == "avx512" ? 0.4 : simd == "avx2" ? 0.65 : 0);
    }
    add("lines=8 stages=2", "lines=8 stages=2", instruction_set() == "avx512" ? 0.25 : 0.5);
    add("hall, ten uneven bands", with_uneven_bands, 1);
    add("hall, modulation, bands and cuts",
        std::string(with_modulation) + ' ' + with_uneven_bands + ' ' + with_both_cuts, 0);
    table.run("Per frame, at blocks of " + std::to_string(block));
}

void factory_presets() {
    Table table;
    const double& peer = table.add("zita-reverb", zita(), 64);
    const PresetLibrary presets;
    for (const std::string& name : presets.names()) {
        const Settings settings = presets.named(name).settings;
        const auto rig = std::make_shared<Rig>(settings, noise());
        const bool is_bound = settings.ffm == MatrixType::velvet && instruction_set() == "avx512";
        table.add(name, process_of(std::shared_ptr<Processor>(rig, &rig->processor)), 64, &peer,
                  "of zita", is_bound ? 1 : 0);
    }
    table.run("The factory presets, per frame");
}

void against_itself() {
    Table table;
    const double& hall = table.add("hall, blocks of 64", reverb(""), 64);
    table.add("blocks of 16", reverb(""), 16, &hall, "times", 2);
    table.add("blocks of 61", reverb(""), 61, &hall, "times", 2);
    table.add("silence, after the tail has died", reverb("", 1, 20), 64, &hall, "times", 1,
              silence());
    table.add("16 reverbs", reverb("", 16), 64, &hall, "times", 21);
    table.add("modulation", reverb(with_modulation), 64, &hall, "times", 1.2);
    table.add("output rotation", reverb("output_rotation=1"), 64, &hall, "times", 1.1);
    table.add("howl guard", reverb("howl_guard=1"), 64, &hall, "times", 1.3);
    table.add("ten uneven bands", reverb(with_uneven_bands), 64, &hall, "times", 1.7);
    table.add("both cuts", reverb(with_both_cuts), 64, &hall, "times", 1.1);
    table.add("reflections, shelves and ducking",
              reverb("early=0 level_low=-3 level_high=-3 duck=9"), 64, &hall, "times", 1.5);
    table.add("level and width by octave", reverb("level_bands=0,3,0,-3,0,2,0,-2,-4,-6"), 64, &hall,
              "times");
    for (const std::string& type : generated_types) {
        table.add("ffm=" + type, reverb("ffm=" + type), 64, &hall, "times");
    }
    for (const std::string unitary : {"householder", "circulant", "random"}) {
        table.add("unitary=" + unitary, reverb("unitary=" + unitary), 64, &hall, "times");
    }
    table.run("Per frame, against the hall");
}

void the_papers_comparisons() {
    Table table;
    const double& scalar = table.add("scalar, 16 lines", reverb("ffm=scalar" + bare), 64);
    const std::string velvet = "lines=4 stages=2 spread=10" + bare;
    table.add("velvet, 4 lines, 2 stages", reverb(velvet), 64, &scalar, "times");

    const double& cascade =
        table.add("velvet, 4 lines, 1920 taps: cascade", engine_subjects.long_matrix(false), 64);
    table.add("the same by fast convolution", engine_subjects.long_matrix(true), 64, &cascade,
              "times");
    table.run("Per frame, with flat decay: the paper's comparisons");
}

/// Each block is timed in several identical runs and keeps its best, which leaves out interrupts.
std::vector<double> block_microseconds(bool is_switching, std::vector<double>& prepare_ms) {
    constexpr std::array changes{"ffm=scalar",
                                 "ffm=velvet",
                                 "size=20",
                                 "ffm=hadamard",
                                 "decay=5",
                                 "ffm=velvet",
                                 "spread=200",
                                 "ffm=delay",
                                 "size=40 decay=2.4",
                                 "ffm=velvet spread=100",
                                 "ffm=allpass",
                                 "ffm=velvet seed=2",
                                 "seed=1"};
    const Audio input = record(noise(), 2, 256);
    Audio output = input;
    const auto from = sources(input);
    const auto to = targets(output);
    std::vector<double> best(4000, HUGE_VAL);
    for (int run = 0; run < 5; ++run) {
        Rig rig({}, silence());
        Planner& planner = rig.processor.planner();
        std::size_t turn = 0;
        for (double& microseconds : best) {
            if (is_switching && planner.sounding() == planner.mark())
                rig.set(changes[turn++ % changes.size()]);
            const double before = cpu_nanoseconds();
            planner.poll();
            prepare_ms.push_back((cpu_nanoseconds() - before) / 1e6);
            const double start = wall_nanoseconds();
            rig.processor.process(from.data(), to.data(), 256);
            microseconds = std::min(microseconds, (wall_nanoseconds() - start) / 1e3);
        }
    }
    return best;
}

void switching_and_memory() {
    std::puts("\nThe hall while it changes, at blocks of 256");
    std::vector<double> prepare_ms;
    const double steady = quantile(block_microseconds(false, prepare_ms), 0.5);
    const double worst = quantile(block_microseconds(true, prepare_ms), 0.99);
    print("median block, steady", steady, "us");
    print("99th percentile, switching without pause", worst, "us", worst / steady, "times", 4);
    print("preparing a switch, 99.9th percentile", quantile(prepare_ms, 0.999), "ms", 0, "", 5);

    const auto allocated = [] {
        return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd);
    };
    const double before = allocated();
    const Rig rig({}, silence());
    print("memory for one hall", (allocated() - before) / 1e6, "MB", 0, "", 4);
}

}  // namespace
}  // namespace ffdn::bench

int main() {
    using namespace ffdn::bench;
    try {
        print_machine();
        against_zita(64);
        against_zita(256);
        factory_presets();
        against_itself();
        the_papers_comparisons();
        switching_and_memory();
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
