// The value of every parameter of one reverb. Plain data, for any thread.
#pragma once

#include <array>
#include <cstddef>

#include "core/matrices/choices.hpp"

namespace ffdn {

inline constexpr std::size_t band_count = 10;
using DecayBands = std::array<double, band_count>;
inline constexpr DecayBands flat_bands{1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

inline constexpr double largest_size_metres = 60;
inline constexpr double longest_predelay_ms = 500;
inline constexpr double longest_spread_ms = 500;
inline constexpr double low_cut_off_hz = 20;
inline constexpr double high_cut_off_hz = 20000;

/// The defaults are the preset `hall`.
struct Settings {
    MatrixType ffm = MatrixType::velvet;
    Unitary unitary = Unitary::hadamard;
    int lines = 16;
    int stages = 3;
    int degree = 64;
    double spread_ms = 100;
    int seed = 1;
    double size_metres = 40;

    double decay_seconds = 2.4;
    double decay_low = 1.2;
    double decay_high = 0.5;
    double crossover_low_hz = 250;
    double crossover_high_hz = 4000;
    DecayBands decay_bands = flat_bands;

    double modulation = 0;
    double modulation_rate_hz = 0.5;
    double predelay_ms = 15;
    double low_cut_hz = low_cut_off_hz;
    double high_cut_hz = high_cut_off_hz;
    double width = 1;

    double mix = 1;
    double gain_db = 0;
    bool freeze = false;
    bool bypass = false;
    bool mute = false;

    bool operator==(const Settings&) const = default;
};

}  // namespace ffdn
