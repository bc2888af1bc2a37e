#include "core/analysis/numerics/fourier.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <kissfft.hh>

namespace ffdn {
namespace {

std::vector<Complex> transform(std::span<const Complex> values, bool inverse) {
    std::vector<Complex> result(values.begin(), values.end());
    if (values.size() > 1) {
        kissfft<double>(values.size(), inverse).transform(values.data(), result.data());
    }
    return result;
}

}  // namespace

bool is_quick_size(std::size_t size) {
    if (size == 0) return false;
    for (const std::size_t prime : {2, 3, 5, 7}) {
        while (size % prime == 0) size /= prime;
    }
    return size == 1;
}

std::size_t quick_size_from(std::size_t least) {
    while (!is_quick_size(least)) ++least;
    return least;
}

std::vector<Complex> spectrum_of(std::span<const double> signal, std::size_t size) {
    std::vector<Complex> padded(signal.begin(), signal.end());
    padded.resize(size);
    return transform(padded, false);
}

std::vector<double> signal_of(std::span<const Complex> spectrum) {
    std::vector<double> signal;
    signal.reserve(spectrum.size());
    for (const Complex value : transform(spectrum, true)) {
        signal.push_back(value.real() / static_cast<double>(spectrum.size()));
    }
    return signal;
}

std::vector<double> convolve(std::span<const double> first, std::span<const double> second) {
    if (first.empty() || second.empty()) return {};
    const std::size_t length = first.size() + second.size() - 1;
    std::vector<Complex> product = spectrum_of(first, quick_size_from(length));
    const std::vector<Complex> factor = spectrum_of(second, product.size());
    for (std::size_t bin = 0; bin < product.size(); ++bin) product[bin] *= factor[bin];
    std::vector<double> result = signal_of(product);
    result.resize(length);
    return result;
}

std::vector<double> tukey_window(std::size_t size, double taper) {
    std::vector<double> window(size, 1);
    const double ramp = taper * static_cast<double>(size - 1) / 2;
    for (std::size_t n = 0; n < size; ++n) {
        const auto from_edge = static_cast<double>(std::min(n, size - 1 - n));
        if (from_edge < ramp) window[n] = (1 - std::cos(std::numbers::pi * from_edge / ramp)) / 2;
    }
    return window;
}

}  // namespace ffdn
