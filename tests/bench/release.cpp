// This engine and `ffdn render` against those of release 1.0, in one run. scripts/bench builds that
// release, and its `engine_subjects` as a module.
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <stdexcept>

#include <dlfcn.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/dsp/simd.hpp"
#include "tests/bench/subjects.hpp"
#include "tests/bench/table.hpp"
#include "tests/support/rig.hpp"

namespace ffdn::bench {
namespace {

const Subjects& load_subjects(const char* module) {
    void* library = dlopen(module, RTLD_NOW | RTLD_LOCAL);
    if (library == nullptr) throw std::runtime_error(dlerror());
    return *static_cast<const Subjects*>(dlsym(library, "engine_subjects"));
}

void compare_engines(const Subjects& old) {
    Table table;
    const auto add = [&](const std::string& name, const auto& make, double most) {
        const double& before = table.add(name + ", in 1.0", make(old), 64);
        table.add(name, make(engine_subjects), 64, &before, "of that", most);
    };
    const auto reverb = [](const std::string& words, std::size_t count = 1) {
        return [=](const Subjects& subjects) { return subjects.reverb(words, count, 0); };
    };
    for (const std::string_view simd : available_instruction_sets()) {
        const test::SimdCap cap(simd);
        add("hall, " + std::string(simd), reverb(""), simd.starts_with("avx") ? 0.8 : 0);
    }
    add("with modulation", reverb(with_modulation), 0);
    add("with ten uneven bands", reverb(with_uneven_bands), 0);
    add("with both cuts", reverb(with_both_cuts), 0);
    add("32 lines", reverb("lines=32 stages=2"), 0);
    add("16 reverbs", reverb("", 16), 0);
    add(
        "fast convolution", [](const Subjects& subjects) { return subjects.long_matrix(true); },
        0.35);
    table.run("Per frame, at blocks of 64");
}

/// Runs a program to its end, and returns the user time that it took.
double user_seconds(std::vector<std::string> words) {
    std::vector<char*> arguments(words.size() + 1);
    for (std::size_t k = 0; k < words.size(); ++k) arguments[k] = words[k].data();
    pid_t child = 0;
    int status = 0;
    rusage usage{};
    if (posix_spawn(&child, arguments[0], nullptr, nullptr, arguments.data(), environ) != 0 ||
        wait4(child, &status, 0, &usage) != child || status != 0) {
        throw std::runtime_error(words[0] + " " + words[1] + " failed");
    }
    return static_cast<double>(usage.ru_utime.tv_sec) +
           static_cast<double>(usage.ru_utime.tv_usec) / 1e6;
}

void compare_renders(const std::string& old, const std::string& program,
                     const std::filesystem::path& folder) {
    const std::string input = folder / "in.wav";
    const std::string output = folder / "out.wav";
    // So long a tail is five minutes of noise.
    user_seconds({program, "ir", input, "--seconds", "300", "--set", "decay=100", "--set",
                  "decay_bands=4 4 4 4 4 4 4 4 4 4"});
    double before = HUGE_VAL;
    double now = HUGE_VAL;
    for (int round = 0; round < 10; ++round) {
        before = std::min(before, user_seconds({old, "render", input, output}));
        now = std::min(now, user_seconds({program, "render", input, output}));
    }
    std::filesystem::remove(input);
    std::filesystem::remove(output);
    std::puts("\nUser time for five minutes of stereo");
    print("ffdn render, in 1.0", before, "s");
    print("ffdn render", now, "s", now / before, "of that", 0.8);
}

}  // namespace
}  // namespace ffdn::bench

int main(int count, char** words) {
    using namespace ffdn::bench;
    try {
        if (count != 4) throw std::runtime_error("usage: release_bench OLD_MODULE OLD_FFDN FFDN");
        print_machine();
        compare_engines(load_subjects(words[1]));
        compare_renders(words[2], words[3], std::filesystem::path(words[1]).parent_path());
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
