// The other kernels with memory. Each is vectorised along time.

HWY_BEFORE_NAMESPACE();
namespace ffdn::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR
void state_space(Rows in, Rows out, const StateSpace& system, StateSpace::State* states,
                 std::size_t frames) {
    constexpr std::size_t step = StateSpace::step;
    for (std::size_t row = 0; row < in.count; ++row) {
        for (std::size_t n = 0; n < frames; n += step) {
            float sums[StateSpace::size] = {};
            for (std::size_t j = 0; j < StateSpace::size; ++j) {
                const float x = j < step ? in[row][n + j] : states[row][j - step];
                for (std::size_t i = 0; i < StateSpace::size; ++i)
                    sums[i] += x * system.columns[j][i / 4][i % 4];
            }
            std::copy_n(sums, step, out[row] + n);
            std::copy_n(sums + step, StateSpace::order, states[row].begin());
        }
    }
}
#else
/// Four samples of one row, or of each of two where there is room.
using QuadsTag = hn::CappedTag<float, 8>;
constexpr std::size_t rows_per_vector = hn::MaxLanes(QuadsTag()) / 4;

template <class D>
HWY_INLINE auto load_quads(D d, const float* first, [[maybe_unused]] const float* second) {
    if constexpr (hn::MaxLanes(D()) == 4) {
        return hn::LoadU(d, first);
    } else {
        return hn::Combine(d, hn::LoadU(hn::Half<D>(), second), hn::LoadU(hn::Half<D>(), first));
    }
}

template <class D>
HWY_INLINE void store_quads(hn::Vec<D> quads, D d, float* first, [[maybe_unused]] float* second) {
    if constexpr (hn::MaxLanes(D()) == 4) {
        hn::StoreU(quads, d, first);
    } else {
        const hn::Half<D> half;
        hn::StoreU(hn::LowerHalf(half, quads), half, first);
        hn::StoreU(hn::UpperHalf(half, quads), half, second);
    }
}

void state_space(Rows in, Rows out, const StateSpace& system, StateSpace::State* states,
                 std::size_t frames) {
    const QuadsTag d;
    using Quads = hn::Vec<QuadsTag>;
    for (std::size_t row = 0; row < in.count; row += rows_per_vector) {
        // A row without a partner is worked out twice.
        const std::size_t apart = HWY_MIN(rows_per_vector, in.count - row) - 1;
        const auto [first_in, second_in] = every<2>(apart, in.starts + row);
        const auto [first_out, second_out] = every<2>(apart, out.starts + row);
        Quads state = load_quads(d, states[row].data(), states[row + apart].data());
        for (std::size_t n = 0; n < frames; n += StateSpace::step) {
            const Quads inputs[3]{load_quads(d, first_in + n, second_in + n),
                                  load_quads(d, first_in + n + 4, second_in + n + 4), state};
            Quads sums[3]{hn::Zero(d), hn::Zero(d), hn::Zero(d)};
            FFDN_UNROLLED
            for (std::size_t quad = 0; quad < 3; ++quad) {
                const Quads x[4]{hn::Broadcast<0>(inputs[quad]), hn::Broadcast<1>(inputs[quad]),
                                 hn::Broadcast<2>(inputs[quad]), hn::Broadcast<3>(inputs[quad])};
                FFDN_UNROLLED
                for (std::size_t j = 0; j < 4; ++j) {
                    // The later four samples can't reach the earlier results.
                    FFDN_UNROLLED
                    for (std::size_t i = quad == 1 ? 1 : 0; i < 3; ++i) {
                        const float* weights = system.columns[4 * quad + j][i].data();
                        sums[i] = hn::MulAdd(x[j], hn::Load(d, weights), sums[i]);
                    }
                }
            }
            store_quads(sums[0], d, first_out + n, second_out + n);
            store_quads(sums[1], d, first_out + n + 4, second_out + n + 4);
            state = sums[2];
        }
        store_quads(state, d, states[row].data(), states[row + apart].data());
    }
}
#endif

template <class D>
HWY_INLINE void allpass_by(D d, const float* in, float* out, float* inner, const float* delayed,
                           float gain, const float* loss, std::size_t frames) {
    const auto g = hn::Set(d, gain);
    for (std::size_t n = 0; n < frames; n += hn::Lanes(d)) {
        const auto echo = hn::Mul(hn::LoadU(d, delayed + n), hn::LoadU(d, loss + n));
        const auto fed = hn::NegMulAdd(g, echo, hn::LoadU(d, in + n));
        hn::StoreU(fed, d, inner + n);
        hn::StoreU(hn::MulAdd(g, fed, echo), d, out + n);
    }
}

void allpass(const float* in, float* out, float* inner, const float* delayed, float gain,
             const float* loss, std::size_t frames) {
    const std::uintptr_t gap_bytes =
        reinterpret_cast<std::uintptr_t>(inner) - reinterpret_cast<std::uintptr_t>(delayed);
    if (gap_bytes >= lanes * sizeof(float)) {
        allpass_by(tag, in, out, inner, delayed, gain, loss, frames);
    } else {
        allpass_by(hn::CappedTag<float, 1>(), in, out, inner, delayed, gain, loss, frames);
    }
}

template <std::size_t Width>
void fir_of(const float* history, const FirTap* taps, std::size_t count, float* out,
            std::size_t frames) {
    for (std::size_t n = 0; n < frames; n += Width * lanes) {
        Vector sums[Width];
        FFDN_UNROLLED
        for (std::size_t w = 0; w < Width; ++w) sums[w] = hn::Zero(tag);
        for (const FirTap* tap = taps; tap != taps + count; ++tap) {
            FFDN_UNROLLED
            for (std::size_t w = 0; w < Width; ++w) {
                const Vector x = load(history + tap->offset + n + w * lanes);
                sums[w] = hn::MulAdd(x, splat(tap->gain), sums[w]);
            }
        }
        FFDN_UNROLLED
        for (std::size_t w = 0; w < Width; ++w) store(sums[w], out + n + w * lanes);
    }
}

void fir(const float* history, const FirTap* taps, std::size_t count, float* out,
         std::size_t frames) {
    if (frames >= 4 * lanes) return fir_of<4>(history, taps, count, out, frames);
    fir_of<1>(history, taps, count, out, frames);
}

template <std::size_t Width>
void sparse_fir_of(const float* samples, const RingTaps& taps, float* const* out,
                   std::size_t frames) {
    for (std::size_t n = 0; n < frames; n += Width * lanes) {
        Vector sums[2 * Width];
        FFDN_UNROLLED
        for (Vector& sum : sums) sum = hn::Zero(tag);

        const float* const start = samples + n;
        const std::int32_t* offset = taps.offsets.data();
        for (const std::array<float, 2>& gains : taps.gains) {
            const float* from = start + *offset++;
            FFDN_UNROLLED
            for (std::size_t w = 0; w < Width; ++w) {
                const Vector x = load_once(from + w * lanes);
                sums[w] = hn::MulAdd(x, splat(gains[0]), sums[w]);
                sums[Width + w] = hn::MulAdd(x, splat(gains[1]), sums[Width + w]);
            }
        }

        FFDN_UNROLLED
        for (std::size_t k = 0; k < 2 * Width; ++k)
            store(sums[k], out[k / Width] + n + k % Width * lanes);
    }
}

void sparse_fir(const Rings& rings, RingTaps& taps, float* const* out, std::size_t frames) {
    const hn::RebindToSigned<Tag> d;
    const auto length = hn::Set(d, rings.length);
    const auto position = hn::Set(d, rings.position);
    const auto stride = hn::Add(length, hn::Set(d, most_frames));
    for (std::size_t k = 0; k < taps.gains.size(); k += lanes) {
        const auto place = hn::Sub(position, hn::LoadU(d, &taps.delays[k]));
        const auto wrapped = hn::Add(place, hn::And(hn::BroadcastSignBit(place), length));
        const auto ring_start = hn::Mul(hn::LoadU(d, &taps.rings[k]), stride);
        hn::StoreU(hn::Add(ring_start, wrapped), d, &taps.offsets[k]);
    }
    if (frames >= 4 * lanes) return sparse_fir_of<4>(rings.samples, taps, out, frames);
    sparse_fir_of<1>(rings.samples, taps, out, frames);
}

}  // namespace ffdn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
