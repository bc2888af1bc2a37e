// What the whole stereo Processor costs at 48 kHz, beside zita-reverb in the same run.
#include <cstdio>
#include <exception>

#include <malloc.h>

#include "core/analysis/numerics/statistics.hpp"
#include "core/dsp/denormals.hpp"
#include "core/dsp/simd.hpp"
#include "core/loop/network_player.hpp"
#include "core/network/evaluate.hpp"
#include "tests/bench/stopwatch.hpp"
#include "tests/bench/zita.hpp"
#include "tests/support/rig.hpp"

namespace ffdn::bench {
namespace {

using namespace test;

constexpr int timed_rounds = 40;

template <class Engine>
Process process_of(const std::shared_ptr<Engine>& engine) {
    return [engine](auto inputs, auto outputs, std::size_t frames) {
        engine->process(inputs, outputs, frames);
    };
}

Process zita() {
    return [plugin = std::make_shared<Zita>(48000)](auto inputs, auto outputs, std::size_t frames) {
        const FlushDenormals flush;
        plugin->process(inputs, outputs, frames);
    };
}

/// It has heard noise, and then `silent_seconds` of nothing.
Process reverb(const std::string& words, std::size_t count = 1, double silent_seconds = 0) {
    const auto rig = std::make_shared<Rig>(sound(words), noise(),
                                           Layout{.reverbs = std::vector<ReverbLayout>(count)});
    rig->play(0.1);
    rig->input = silence();
    rig->play(silent_seconds);
    return process_of(std::shared_ptr<Processor>(rig, &rig->processor));
}

void print(const std::string& name, double value, const char* unit, double ratio = 0,
           const char* against = "", double most = 0) {
    std::printf("%-44s %8.2f %-3s", name.c_str(), value, unit);
    if (ratio > 0) std::printf(" %6.2f %s", ratio, against);
    if (most > 0)
        std::printf("  (at most %g%s)", most, (ratio > 0 ? ratio : value) > most ? ": OVER" : "");
    std::puts("");
}

/// Rows that are timed together, each as a ratio to some other.
class Table {
public:
    const double& add(const std::string& name, Process process, std::size_t block,
                      const double* base = nullptr, const char* against = "", double most = 0,
                      const Signal& signal = noise()) {
        const double& time = stopwatch_.enter(std::move(process), block, signal);
        printers_.emplace_back([=, &time] {
            print(name, time, "ns", base != nullptr ? time / *base : 0, against, most);
        });
        return time;
    }

    void run(const std::string& title) {
        stopwatch_.run(timed_rounds);
        std::printf("\n%s\n", title.c_str());
        for (const auto& printer : printers_) printer();
    }

private:
    Stopwatch stopwatch_;
    std::vector<std::function<void()>> printers_;
};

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
    add("hall, with both cuts on", "low_cut=40 high_cut=12000", 0);
    add("lines=8 stages=2", "lines=8 stages=2", instruction_set() == "avx512" ? 0.25 : 0.5);
    add("hall, ten uneven bands", "decay_bands=1.4,1.1,1.3,0.9,1,1.2,0.8,1.1,0.7,0.5", 1);
    table.run("Per frame, at blocks of " + std::to_string(block));
}

void against_itself() {
    Table table;
    const double& hall = table.add("hall, blocks of 64", reverb(""), 64);
    table.add("blocks of 16", reverb(""), 16, &hall, "times", 2);
    table.add("blocks of 61", reverb(""), 61, &hall, "times", 2);
    table.add("silence, after the tail has died", reverb("", 1, 20), 64, &hall, "times", 1,
              silence());
    table.add("16 reverbs", reverb("", 16), 64, &hall, "times", 32);
    table.add("modulation=0.5", reverb("modulation=0.5"), 64, &hall, "times");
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

    Network network = design_network(sound("lines=4 stages=3 spread=40" + bare), {});
    network.input_stage.reset();
    const auto player = [&] { return process_of(std::make_shared<NetworkPlayer>(network)); };
    const double& cascade = table.add("velvet, 4 lines, 1920 taps: cascade", player(), 64);
    network.feedback = {expand(network.feedback, 4, filter_length(network.feedback))};
    table.add("the same by fast convolution", player(), 64, &cascade, "times");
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
        std::printf("Instruction set: %s\n", std::string(ffdn::instruction_set()).c_str());
        against_zita(64);
        against_zita(256);
        against_itself();
        the_papers_comparisons();
        switching_and_memory();
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
