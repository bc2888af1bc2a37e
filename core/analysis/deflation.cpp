#include "core/analysis/deflation.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/analysis/deflation.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ffdn::HWY_NAMESPACE {

Complex reciprocal_sum(Complex point, const double* real, const double* imaginary,
                       std::size_t count) {
    Complex sum = 0;
    std::size_t index = 0;
#if HWY_HAVE_FLOAT64
    namespace hn = hwy::HWY_NAMESPACE;
    const hn::ScalableTag<double> tag;
    auto real_sum = hn::Zero(tag);
    auto imaginary_sum = hn::Zero(tag);
    for (; index + hn::Lanes(tag) <= count; index += hn::Lanes(tag)) {
        const auto x = hn::Sub(hn::Set(tag, point.real()), hn::LoadU(tag, real + index));
        const auto y = hn::Sub(hn::LoadU(tag, imaginary + index), hn::Set(tag, point.imag()));
        // The constant changes no other term, and turns the point's own into 0.
        const auto norm = hn::MulAdd(x, x, hn::MulAdd(y, y, hn::Set(tag, 1e-200)));
        const auto scale = hn::Div(hn::Set(tag, 1.0), norm);
        real_sum = hn::MulAdd(x, scale, real_sum);
        imaginary_sum = hn::MulAdd(y, scale, imaginary_sum);
    }
    sum = {hn::GetLane(hn::SumOfLanes(tag, real_sum)),
           hn::GetLane(hn::SumOfLanes(tag, imaginary_sum))};
#endif
    for (; index < count; ++index) {
        const Complex difference = point - Complex(real[index], imaginary[index]);
        sum += std::conj(difference) / (std::norm(difference) + 1e-200);
    }
    return sum;
}

}  // namespace ffdn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ffdn {

HWY_EXPORT(reciprocal_sum);

RootSet::RootSet(std::span<const Complex> roots) : real_(roots.size()), imaginary_(roots.size()) {
    for (std::size_t index = 0; index < roots.size(); ++index) set(index, roots[index]);
}

std::vector<Complex> RootSet::deflation(std::span<const Complex> points) const {
    // Every point visits one tile of roots while that is in the first-level cache.
    constexpr std::size_t tile = 1024;
    std::vector<Complex> sums(points.size());
    for (std::size_t start = 0; start < real_.size(); start += tile) {
        const std::size_t count = std::min(tile, real_.size() - start);
        for (std::size_t index = 0; index < points.size(); ++index) {
            sums[index] += HWY_DYNAMIC_DISPATCH(reciprocal_sum)(points[index], &real_[start],
                                                                &imaginary_[start], count);
        }
    }
    return sums;
}

}  // namespace ffdn
#endif
