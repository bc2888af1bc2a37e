#include "core/analysis/modes/deflation.hpp"

#include <algorithm>
#include <string_view>

#include "core/dsp/simd.hpp"

// clang-format off
#include "core/dsp/kernels/targets.hpp"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/analysis/modes/deflation.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ffdn::HWY_NAMESPACE {

Complex reciprocal_sum(Complex point, const double* real, const double* imaginary,
                       std::size_t count) {
    // It changes no other term, and turns the point's own into 0.
    constexpr double tiny = 1e-100;
    Complex sum = 0;
    std::size_t index = 0;
#if HWY_HAVE_FLOAT64
    namespace hn = hwy::HWY_NAMESPACE;
    const hn::ScalableTag<double> tag;
    const std::size_t lanes = hn::Lanes(tag);
    const auto point_x = hn::Set(tag, point.real());
    const auto point_y = hn::Set(tag, point.imag());
    auto real_sum = hn::Zero(tag);
    auto imaginary_sum = hn::Zero(tag);
    // Division is the slow step, so two terms go over a common denominator.
    for (; index + 2 * lanes <= count; index += 2 * lanes) {
        const auto x1 = hn::Sub(point_x, hn::LoadU(tag, real + index));
        const auto y1 = hn::Sub(hn::LoadU(tag, imaginary + index), point_y);
        const auto x2 = hn::Sub(point_x, hn::LoadU(tag, real + index + lanes));
        const auto y2 = hn::Sub(hn::LoadU(tag, imaginary + index + lanes), point_y);
        const auto norm1 = hn::MulAdd(x1, x1, hn::MulAdd(y1, y1, hn::Set(tag, tiny)));
        const auto norm2 = hn::MulAdd(x2, x2, hn::MulAdd(y2, y2, hn::Set(tag, tiny)));
        const auto scale = hn::Div(hn::Set(tag, 1.0), hn::Mul(norm1, norm2));
        real_sum = hn::MulAdd(hn::MulAdd(x1, norm2, hn::Mul(x2, norm1)), scale, real_sum);
        imaginary_sum = hn::MulAdd(hn::MulAdd(y1, norm2, hn::Mul(y2, norm1)), scale, imaginary_sum);
    }
    sum = {hn::GetLane(hn::SumOfLanes(tag, real_sum)),
           hn::GetLane(hn::SumOfLanes(tag, imaginary_sum))};
#endif
    for (; index < count; ++index) {
        const Complex difference = point - Complex(real[index], imaginary[index]);
        sum += std::conj(difference) / (std::norm(difference) + tiny);
    }
    return sum;
}

}  // namespace ffdn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ffdn {
namespace {

RootSet::Kernel kernel_for(std::string_view instructions) {
    RootSet::Kernel kernel = nullptr;
    if (instructions == "sse4") kernel = HWY_CHOOSE_SSE4(reciprocal_sum);
    if (instructions == "avx2") kernel = HWY_CHOOSE_AVX2(reciprocal_sum);
    if (instructions == "avx512") kernel = HWY_CHOOSE_AVX3(reciprocal_sum);
    if (instructions == "neon") kernel = HWY_CHOOSE_NEON(reciprocal_sum);
    return kernel != nullptr ? kernel : HWY_CHOOSE_FALLBACK(reciprocal_sum);
}

}  // namespace

RootSet::RootSet(std::span<const Complex> roots)
    : real_(roots.size()), imaginary_(roots.size()), kernel_(kernel_for(instruction_set())) {
    for (std::size_t index = 0; index < roots.size(); ++index) set(index, roots[index]);
}

std::vector<Complex> RootSet::deflation(std::span<const Complex> points) const {
    // Every point visits one tile of roots while that is in the first-level cache.
    constexpr std::size_t tile = 1024;
    std::vector<Complex> sums(points.size());
    for (std::size_t start = 0; start < real_.size(); start += tile) {
        const std::size_t count = std::min(tile, real_.size() - start);
        for (std::size_t index = 0; index < points.size(); ++index) {
            sums[index] += kernel_(points[index], &real_[start], &imaginary_[start], count);
        }
    }
    return sums;
}

}  // namespace ffdn
#endif
