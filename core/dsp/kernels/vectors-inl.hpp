// Vector types for the kernels. Highway compiles the files of this folder once for each instruction
// set, which is why they have no include guard. Only kernels.cpp includes them.

#ifndef FFDN_UNROLLED
// Arrays of vectors stay in registers only if the loops over them are unrolled.
#define FFDN_UNROLLED _Pragma("GCC unroll 64")
// A lambda that is called out of line would be compiled for the wrong instruction set.
#define FFDN_LAMBDA HWY_ATTR __attribute__((always_inline))
#endif

HWY_BEFORE_NAMESPACE();
namespace ffdn::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::ScalableTag<float>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;
constexpr std::size_t lanes = hn::MaxLanes(tag);
constexpr std::size_t vector_registers = HWY_ARCH_X86 && lanes < 16 ? 16 : 32;

HWY_INLINE Vector load(const float* from) { return hn::LoadU(tag, from); }
HWY_INLINE void store(Vector value, float* to) { hn::StoreU(value, tag, to); }
HWY_INLINE Vector splat(float value) { return hn::Set(tag, value); }

/// GCC would otherwise load it again for each use, and these loads cross cache lines.
HWY_INLINE Vector load_once(const float* from) {
    Vector value = load(from);
#if HWY_ARCH_X86 && HWY_TARGET != HWY_SCALAR
    asm("" : "+v"(value.raw));
#endif
    return value;
}

/// Calls `body` with the first frame of each vector. In loops this short, counting is a good part
/// of the work, so the usual length of a block is unrolled.
template <class Body>
HWY_INLINE void for_each_vector(std::size_t frames, const Body& body) {
    if (lanes > 1 && frames == most_frames) {
        FFDN_UNROLLED
        for (std::size_t n = 0; n < most_frames; n += lanes) body(n);
    } else {
        for (std::size_t n = 0; n < frames; n += lanes) body(n);
    }
}

/// A copy of every `step`th value. A store of samples can't change a local copy, so the compiler
/// may keep it in registers.
template <std::size_t Count, class Value>
HWY_INLINE std::array<Value, Count> every(std::size_t step, const Value* first) {
    std::array<Value, Count> values;
    FFDN_UNROLLED
    for (std::size_t i = 0; i < Count; ++i) values[i] = first[i * step];
    return values;
}

}  // namespace ffdn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
