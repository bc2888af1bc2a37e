// The value of every parameter of one reverb. Plain data, for any thread.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "core/matrices/choices.hpp"
#include "core/parameters/recorded_reflections.hpp"

namespace ffdn {

inline constexpr std::size_t band_count = 10;
using Bands = std::array<double, band_count>;
inline constexpr Bands flat_bands{1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

/// The centre of an octave of Bands, from 31.25 Hz to 16 kHz. Halves are the edges between them.
inline double band_hz(double band) { return 1000 * std::exp2(band - 5); }

inline constexpr double largest_size_metres = 60;
inline constexpr double longest_predelay_ms = 500;
inline constexpr double longest_spread_ms = 500;
inline constexpr double low_cut_off_hz = 20;
inline constexpr double high_cut_off_hz = 20000;
inline constexpr double longest_late_delay_ms = 250;
/// Where `early` and `late` are off.
inline constexpr double level_off_db = -60;

inline double level_gain(double decibels) {
    return decibels <= level_off_db ? 0 : std::pow(10, decibels / 20);
}

enum class EarlyType : std::uint8_t { model, recorded };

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
    Bands decay_bands = flat_bands;

    double modulation = 0;
    double modulation_rate_hz = 0.5;
    double output_rotation_hz = 0;
    double predelay_ms = 15;
    double low_cut_hz = low_cut_off_hz;
    double high_cut_hz = high_cut_off_hz;
    double width = 1;

    double early_db = level_off_db;
    double late_db = 0;
    double late_delay_ms = 0;
    EarlyType early_type = EarlyType::model;
    double early_size_metres = 20;
    double early_distance = 0.5;
    double early_diffusion = 0.5;
    /// What `recorded` plays. It is no parameter, but goes wherever the preset's parameters go.
    RecordedReflections recorded{};

    double level_low_db = 0;
    double level_high_db = 0;
    Bands level_bands_db{};
    Bands width_bands = flat_bands;

    double duck_db = 0;
    double duck_threshold_db = -30;
    double duck_release_ms = 250;
    double gate_ms = 0;
    double gate_threshold_db = -30;

    double mix = 1;
    double gain_db = 0;
    bool keep_dry = false;
    bool spillover = false;
    bool howl_guard = false;
    bool freeze = false;
    bool bypass = false;
    bool mute = false;

    bool operator==(const Settings&) const = default;
};

}  // namespace ffdn
