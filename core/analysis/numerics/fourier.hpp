// Discrete Fourier transforms and windows, in double. Not for the audio thread.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/network/biquad.hpp"

namespace ffdn {

/// Whether the size has no prime factor above 7. Others transform slowly.
bool is_quick_size(std::size_t size);
std::size_t quick_size_from(std::size_t least);

/// The spectrum of `signal` padded with zeros to `size`.
std::vector<Complex> spectrum_of(std::span<const double> signal, std::size_t size);

/// The real part of the inverse transform.
std::vector<double> signal_of(std::span<const Complex> spectrum);

std::vector<double> convolve(std::span<const double> first, std::span<const double> second);

/// A symmetric window of which the fraction `taper` is a raised cosine. At 1 it is Hann's.
std::vector<double> tukey_window(std::size_t size, double taper);

}  // namespace ffdn
