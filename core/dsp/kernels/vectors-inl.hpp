// Vector types for the kernels. Highway compiles the files of this folder once for each instruction
// set, which is why they have no include guard. Only kernels.cpp includes them.

HWY_BEFORE_NAMESPACE();
namespace ffdn::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::ScalableTag<float>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;
constexpr std::size_t lanes = hn::MaxLanes(tag);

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

template <class V>
HWY_INLINE auto first_four(V value) {
    if constexpr (sizeof(V) > 4 * sizeof(float)) {
        return first_four(hn::LowerHalf(value));
    } else {
        return value;
    }
}

}  // namespace ffdn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

// Arrays of vectors stay in registers only if the loops over them are unrolled.
#ifndef FFDN_UNROLLED
#define FFDN_UNROLLED _Pragma("GCC unroll 64")
#endif
