// Compiles the kernels for each instruction set, and picks among them at run time.
#include "core/dsp/kernels.hpp"

#include <algorithm>
#include <bit>
#include <cctype>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <stdexcept>
#include <string>

#include "core/dsp/simd.hpp"

// clang-format off
#include "core/dsp/kernels/targets.hpp"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/dsp/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/dsp/kernels/vectors-inl.hpp"
#include "core/dsp/kernels/biquads-inl.hpp"
#include "core/dsp/kernels/filters-inl.hpp"
#include "core/dsp/kernels/hadamard-inl.hpp"
#include "core/dsp/kernels/mixing-inl.hpp"
#include "core/dsp/kernels/signal-inl.hpp"
#include "core/dsp/kernels/spectra-inl.hpp"
// clang-format on

namespace ffdn::HWY_NAMESPACE {

const Kernels& table() {
    static constexpr Kernels kernels{lanes,       hadamard,     householder,     hadamard_joining,
                                     circulant,   dense,        elemental,       rotate,
                                     turn,        filter,       state_space,     allpass,
                                     fir,         sparse_fir,   parallel_filter, fft<false>,
                                     fft<true>,   add_products, scale,           inject,
                                     envelope,    add,          blend,           locate,
                                     copy_within, peak,         energy,          multiply_add};
    return kernels;
}

}  // namespace ffdn::HWY_NAMESPACE

#if HWY_ONCE
namespace ffdn {
namespace {

struct InstructionSet {
    std::string_view name;
    /// What a cap compares.
    int vector_bits;
    std::int64_t target;
    /// Null if it isn't compiled for this architecture.
    const Kernels& (*table)();
};

constexpr std::array<InstructionSet, 5> instruction_sets{{
    {"scalar", 0, 0, HWY_CHOOSE_FALLBACK(table)},
    {"sse4", 128, HWY_SSE4, HWY_CHOOSE_SSE4(table)},
    {"avx2", 256, HWY_AVX2, HWY_CHOOSE_AVX2(table)},
    {"avx512", 512, HWY_AVX3, HWY_CHOOSE_AVX3(table)},
    {"neon", 128, HWY_NEON, HWY_CHOOSE_NEON(table)},
}};

bool is_available(const InstructionSet& set) {
    if (set.table == nullptr) return false;
#if HWY_ARCH_X86
    // Highway asks the processor each time, which is slow in a virtual machine.
    static const std::int64_t supported = hwy::SupportedTargets();
    return (supported & set.target) == set.target;
#else
    // Every 64-bit ARM has NEON. Highway would also ask for AES, which a Raspberry Pi 4 lacks and
    // the kernels don't use.
    return true;
#endif
}

int allowed_vector_bits() {
    const char* cap = std::getenv("FFDN_SIMD");
    if (cap == nullptr || *cap == '\0') return std::numeric_limits<int>::max();
    const auto same_letter = [](unsigned char a, unsigned char b) { return std::tolower(a) == b; };
    for (const InstructionSet& set : instruction_sets) {
        if (std::ranges::equal(std::string_view(cap), set.name, same_letter))
            return set.vector_bits;
    }
    throw std::invalid_argument("FFDN_SIMD is scalar, sse4, avx2, avx512 or neon, not '" +
                                std::string(cap) + "'");
}

const InstructionSet& best_set() {
    const int allowed = allowed_vector_bits();
    const InstructionSet* best = instruction_sets.data();
    for (const InstructionSet& set : instruction_sets) {
        if (set.vector_bits <= allowed && is_available(set)) best = &set;
    }
    return *best;
}

}  // namespace

std::vector<std::string_view> available_instruction_sets() {
    std::vector<std::string_view> names;
    for (const InstructionSet& set : instruction_sets) {
        if (is_available(set)) names.push_back(set.name);
    }
    return names;
}

std::string_view instruction_set() { return best_set().name; }

const Kernels& kernels_for(std::size_t frames) {
    const Kernels& best = best_set().table();
    return best.lanes <= frames ? best : instruction_sets.front().table();
}

}  // namespace ffdn
#endif
