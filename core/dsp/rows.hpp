// Blocks of samples, one row for each line or channel. Built off the audio thread, used on it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace ffdn {

/// The longest block that the engine works on at once.
inline constexpr std::size_t most_frames = 64;
/// The floats in the widest vector, and in a cache line.
inline constexpr std::size_t widest_vector = 16;

constexpr std::size_t round_up(std::size_t value, std::size_t multiple) {
    return (value + multiple - 1) / multiple * multiple;
}

/// A view, small enough to be passed in registers. The rows may lie in a buffer, or straight in a
/// bank of delay lines.
struct Rows {
    float* const* starts = nullptr;
    std::size_t count = 0;

    float* operator[](std::size_t row) const noexcept { return starts[row]; }
    [[nodiscard]] bool is_empty() const noexcept { return count == 0; }
    [[nodiscard]] Rows first(std::size_t rows) const noexcept { return {starts, rows}; }
};

inline void copy(Rows in, Rows out, std::size_t frames) noexcept {
    for (std::size_t row = 0; row < in.count; ++row) std::copy_n(in[row], frames, out[row]);
}

inline void clear(Rows rows, std::size_t frames) noexcept {
    for (std::size_t row = 0; row < rows.count; ++row) std::fill_n(rows[row], frames, 0.0F);
}

/// Floats that start on a cache line. They are zeroed, which also maps their pages in good time.
class AlignedFloats {
public:
    explicit AlignedFloats(std::size_t count) : lines_(count / widest_vector + 1) {}
    // Pointers into it survive a move, but not a copy.
    AlignedFloats(AlignedFloats&&) = default;
    AlignedFloats& operator=(AlignedFloats&&) = default;

    [[nodiscard]] float* data() noexcept { return reinterpret_cast<float*>(lines_.data()); }

private:
    struct alignas(widest_vector * sizeof(float)) CacheLine {
        std::array<float, widest_vector> floats;
    };
    std::vector<CacheLine> lines_;
};

class RowBuffer {
public:
    explicit RowBuffer(std::size_t rows) : samples_(rows * most_frames), starts_(rows) {
        for (std::size_t row = 0; row < rows; ++row)
            starts_[row] = samples_.data() + row * most_frames;
    }

    [[nodiscard]] Rows rows() noexcept { return {starts_.data(), starts_.size()}; }
    float* operator[](std::size_t row) noexcept { return starts_[row]; }

private:
    AlignedFloats samples_;
    std::vector<float*> starts_;
};

inline std::vector<float> to_floats(std::span<const double> values) {
    std::vector<float> floats(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) floats[i] = static_cast<float>(values[i]);
    return floats;
}

}  // namespace ffdn
