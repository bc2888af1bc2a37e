// Kernels that mix lines. A vector holds consecutive samples of one line.

HWY_BEFORE_NAMESPACE();
namespace ffdn::HWY_NAMESPACE {

template <std::size_t Lines, bool Joins>
void hadamard_of(float* const* in, float* const* out, const float* gains, const Joining* joining,
                 std::size_t frames) {
    [[maybe_unused]] const float* weights = Joins ? joining->weights : nullptr;
    for (std::size_t n = 0; n < frames; n += lanes) {
        Vector x[Lines];
        [[maybe_unused]] Vector inputs[2];
        if constexpr (Joins) {
            inputs[0] = load(joining->even + n);
            inputs[1] = load(joining->odd + n);
        }
        // The gains ride on the first round of butterflies.
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Lines; i += 2) {
            const Vector even = hn::Mul(load(in[i] + n), splat(gains[i]));
            const Vector odd = load_once(in[i + 1] + n);
            x[i] = hn::MulAdd(odd, splat(gains[i + 1]), even);
            x[i + 1] = hn::NegMulAdd(odd, splat(gains[i + 1]), even);
        }
        FFDN_UNROLLED
        for (std::size_t round = 1; round < 6; ++round) {
            const std::size_t apart = std::size_t{1} << round;
            FFDN_UNROLLED
            for (std::size_t i = 0; i < Lines; ++i) {
                if ((i & apart) != 0 || i + apart >= Lines) continue;
                const Vector sum = hn::Add(x[i], x[i + apart]);
                x[i + apart] = hn::Sub(x[i], x[i + apart]);
                x[i] = sum;
            }
        }
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Lines; ++i) {
            if constexpr (Joins) {
                x[i] = hn::MulAdd(inputs[i % 2], splat(weights[i]), x[i]);
            }
            store(x[i], out[i] + n);
        }
    }
}

template <bool Joins>
HWY_INLINE void hadamard_by_size(Rows in, Rows out, const float* gains, const Joining* joining,
                                 std::size_t frames) {
    if (in.count == 16)
        return hadamard_of<16, Joins>(in.starts, out.starts, gains, joining, frames);
    if (in.count == 8) return hadamard_of<8, Joins>(in.starts, out.starts, gains, joining, frames);
    if (in.count == 4) return hadamard_of<4, Joins>(in.starts, out.starts, gains, joining, frames);
    if (in.count == 2) return hadamard_of<2, Joins>(in.starts, out.starts, gains, joining, frames);
    hadamard_of<32, Joins>(in.starts, out.starts, gains, joining, frames);
}

void hadamard(Rows in, Rows out, const float* gains, std::size_t frames) {
    hadamard_by_size<false>(in, out, gains, nullptr, frames);
}

void hadamard_joining(Rows in, Rows out, const float* gains, const Joining& joining,
                      std::size_t frames) {
    hadamard_by_size<true>(in, out, gains, &joining, frames);
}

void householder(Rows in, Rows out, const float* gains, std::size_t frames) {
    const Vector share = splat(-2 / static_cast<float>(in.count));
    for (std::size_t n = 0; n < frames; n += lanes) {
        Vector sum = hn::Zero(tag);
        for (std::size_t i = 0; i < in.count; ++i) {
            sum = hn::MulAdd(load(in[i] + n), splat(gains[i]), sum);
        }
        sum = hn::Mul(sum, share);
        for (std::size_t i = 0; i < in.count; ++i) {
            store(hn::MulAdd(load(in[i] + n), splat(gains[i]), sum), out[i] + n);
        }
    }
}

/// One split of the fast transform, which halves the multiplications. More splits cost more in
/// additions than they save at these sizes.
template <std::size_t Half>
void circulant_of(Rows in, Rows out, const float* gains, const float* halves, std::size_t frames) {
    for (std::size_t n = 0; n < frames; n += lanes) {
        Vector sums[Half];
        Vector differences[Half];
        FFDN_UNROLLED
        for (std::size_t j = 0; j < Half; ++j) {
            const Vector upper = hn::Mul(load(in[j] + n), splat(gains[j]));
            const Vector lower = hn::Mul(load(in[j + Half] + n), splat(gains[j + Half]));
            sums[j] = hn::Add(upper, lower);
            differences[j] = hn::Sub(upper, lower);
        }
        for (std::size_t i = 0; i < Half; ++i) {
            Vector even = hn::Zero(tag);
            Vector odd = hn::Zero(tag);
            FFDN_UNROLLED
            for (std::size_t j = 0; j < Half; ++j) {
                even = hn::MulAdd(sums[j], splat(halves[i * Half + j]), even);
                odd = hn::MulAdd(differences[j], splat(halves[(Half + i) * Half + j]), odd);
            }
            store(hn::Add(even, odd), out[i] + n);
            store(hn::Sub(even, odd), out[i + Half] + n);
        }
    }
}

void circulant(Rows in, Rows out, const float* gains, const float* halves, std::size_t frames) {
    switch (in.count) {
        case 8: return circulant_of<4>(in, out, gains, halves, frames);
        case 16: return circulant_of<8>(in, out, gains, halves, frames);
        default: return circulant_of<16>(in, out, gains, halves, frames);
    }
}

/// Keeps Outputs × Width sums in registers, so that each load feeds several of them.
template <std::size_t Outputs, std::size_t Width>
void dense_tile(Rows in, Rows out, std::size_t first, const float* matrix, std::size_t frames) {
    for (std::size_t n = 0; n < frames; n += Width * lanes) {
        Vector sums[Outputs * Width];
        FFDN_UNROLLED
        for (std::size_t k = 0; k < Outputs * Width; ++k) sums[k] = hn::Zero(tag);
        for (std::size_t j = 0; j < in.count; ++j) {
            FFDN_UNROLLED
            for (std::size_t w = 0; w < Width; ++w) {
                const Vector x = load_once(in[j] + n + w * lanes);
                FFDN_UNROLLED
                for (std::size_t i = 0; i < Outputs; ++i) {
                    const Vector gain = splat(matrix[(first + i) * in.count + j]);
                    sums[i * Width + w] = hn::MulAdd(x, gain, sums[i * Width + w]);
                }
            }
        }
        FFDN_UNROLLED
        for (std::size_t k = 0; k < Outputs * Width; ++k) {
            store(sums[k], out[first + k / Width] + n + k % Width * lanes);
        }
    }
}

void dense(Rows in, Rows out, const float* matrix, std::size_t frames) {
    std::size_t row = 0;
    if (frames >= 4 * lanes) {
        constexpr std::size_t width = lanes == 16 ? 4 : 2;
        for (; row + 4 <= out.count; row += 4) dense_tile<4, width>(in, out, row, matrix, frames);
        for (; row + 2 <= out.count; row += 2) dense_tile<2, 4>(in, out, row, matrix, frames);
    }
    for (; row < out.count; ++row) dense_tile<1, 1>(in, out, row, matrix, frames);
}

template <std::size_t Width>
void elemental_of(Rows rows, ElementalBlock* blocks, std::size_t count, std::size_t frames) {
    for (std::size_t n = 0; n < frames; n += Width * lanes) {
        for (ElementalBlock* block = blocks; block != blocks + count; ++block) {
            Vector change[Width];
            FFDN_UNROLLED
            for (std::size_t w = 0; w < Width; ++w) change[w] = hn::Zero(tag);
            for (std::size_t i = 0; i < rows.count; ++i) {
                const Vector share = splat(block->direction[i]);
                FFDN_UNROLLED
                for (std::size_t w = 0; w < Width; ++w) {
                    change[w] = hn::MulAdd(load(rows[i] + n + w * lanes), share, change[w]);
                }
            }

            // Read back one place earlier, the projection is delayed by a sample.
            HWY_ALIGN float trail[(Width + 1) * lanes];
            trail[lanes - 1] = block->previous;
            FFDN_UNROLLED
            for (std::size_t w = 0; w < Width; ++w) store(change[w], trail + (w + 1) * lanes);
            block->previous = trail[(Width + 1) * lanes - 1];
            FFDN_UNROLLED
            for (std::size_t w = 0; w < Width; ++w) {
                change[w] =
                    hn::MulSub(load(trail + (w + 1) * lanes - 1), splat(block->loss), change[w]);
            }

            for (std::size_t i = 0; i < rows.count; ++i) {
                const Vector share = splat(block->direction[i]);
                float* row = rows[i] + n;
                FFDN_UNROLLED
                for (std::size_t w = 0; w < Width; ++w) {
                    store(hn::MulAdd(change[w], share, load(row + w * lanes)), row + w * lanes);
                }
            }
        }
    }
}

void elemental(Rows rows, ElementalBlock* blocks, std::size_t count, std::size_t frames) {
    if (frames >= 4 * lanes) return elemental_of<4>(rows, blocks, count, frames);
    elemental_of<1>(rows, blocks, count, frames);
}

void rotate(Rows rows, const Cubic* lfo, float depth, std::size_t frames) {
    const std::size_t pairs = rows.count / 2;
    const Vector one = splat(1);
    for (std::size_t i = 0; i < pairs; ++i) {
        const Cubic& cubic = lfo[i];
        for (std::size_t n = 0; n < frames; n += lanes) {
            const Vector time = hn::Iota(tag, static_cast<float>(n));
            Vector tangent = hn::MulAdd(splat(cubic[3]), time, splat(cubic[2]));
            tangent = hn::MulAdd(hn::MulAdd(tangent, time, splat(cubic[1])), time, splat(cubic[0]));
            tangent = hn::Mul(tangent, splat(depth));
            const Vector sine =
                hn::Div(hn::Add(tangent, tangent), hn::MulAdd(tangent, tangent, one));
            // Three shears have a determinant of 1 however their factors are rounded.
            Vector a = load(rows[i] + n);
            Vector b = load(rows[i + pairs] + n);
            a = hn::NegMulAdd(tangent, b, a);
            b = hn::MulAdd(sine, a, b);
            store(hn::NegMulAdd(tangent, b, a), rows[i] + n);
            store(b, rows[i + pairs] + n);
        }
    }
}

}  // namespace ffdn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
