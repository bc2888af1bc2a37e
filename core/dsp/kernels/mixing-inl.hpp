// The other kernels that mix lines. A vector holds consecutive samples of one line.

HWY_BEFORE_NAMESPACE();
namespace ffdn::HWY_NAMESPACE {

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
        if (row < out.count) dense_tile<1, 4>(in, out, row++, matrix, frames);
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

/// A Parabola's values, a vector at a time. Each comes from the last by two additions.
class ParabolaSteps {
public:
    HWY_INLINE explicit ParabolaSteps(const Parabola& curve) {
        // hn::Iota would fill its vector one lane at a time, on every call.
        static constexpr Section::Lanes frames{0, 1, 2,  3,  4,  5,  6,  7,
                                               8, 9, 10, 11, 12, 13, 14, 15};
        const Vector time = load(frames.data());
        const Vector bend = splat(curve.bend);
        const Vector width = splat(lanes);
        const Vector mean_slope = hn::MulAdd(bend, time, splat(curve.slope));
        value_ = hn::MulAdd(mean_slope, time, splat(curve.start));
        step_ = hn::Mul(hn::MulAdd(bend, hn::Add(time, width), mean_slope), width);
        growth_ = hn::Mul(bend, splat(2 * lanes * lanes));
    }

    HWY_INLINE Vector next() {
        const Vector value = value_;
        value_ = hn::Add(value_, step_);
        step_ = hn::Add(step_, growth_);
        return value;
    }

private:
    Vector value_, step_, growth_;
};

void rotate(Rows in, Rows out, const Rotation* rotations, const Joining& joining,
            std::size_t frames) {
    const std::size_t pairs = in.count / 2;
    for (std::size_t i = 0; i < pairs; ++i) {
        const auto [first, second] = every<2>(pairs, in.starts + i);
        const auto [first_out, second_out] = every<2>(pairs, out.starts + i);
        const auto [first_weight, second_weight] = every<2>(pairs, joining.weights + i);
        const float* first_input = joining.inputs[i % 2];
        const float* second_input = joining.inputs[(i + pairs) % 2];
        ParabolaSteps tangents(rotations[i].half_tangent);
        ParabolaSteps sines(rotations[i].sine);
        for_each_vector(frames, [&](std::size_t n) FFDN_LAMBDA {
            // Three shears have a determinant of 1 however their factors are rounded.
            const Vector tangent = tangents.next();
            Vector b = load_once(second + n);
            Vector a = hn::NegMulAdd(tangent, b, load(first + n));
            b = hn::MulAdd(sines.next(), a, b);
            a = hn::NegMulAdd(tangent, b, a);
            store(hn::MulAdd(load(first_input + n), splat(first_weight), a), first_out + n);
            store(hn::MulAdd(load(second_input + n), splat(second_weight), b), second_out + n);
        });
    }
    // A custom network's odd line out has no partner.
    if (const std::size_t last = 2 * pairs; last < in.count) {
        for (std::size_t n = 0; n < frames; n += lanes) {
            const Vector input = load(joining.inputs[0] + n);
            store(hn::MulAdd(input, splat(joining.weights[last]), load(in[last] + n)),
                  out[last] + n);
        }
    }
}

void turn(float* first, float* second, Parabola cosine, Parabola sine, std::size_t frames) {
    ParabolaSteps cosines(cosine);
    ParabolaSteps sines(sine);
    for_each_vector(frames, [&](std::size_t n) FFDN_LAMBDA {
        const Vector c = cosines.next();
        const Vector s = sines.next();
        const Vector a = load(first + n);
        const Vector b = load(second + n);
        store(hn::NegMulAdd(s, b, hn::Mul(c, a)), first + n);
        store(hn::MulAdd(s, a, hn::Mul(c, b)), second + n);
    });
}

}  // namespace ffdn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
