// The other kernels with memory. Each is vectorised along time.

HWY_BEFORE_NAMESPACE();
namespace ffdn::HWY_NAMESPACE {

/// Rows in pairs share the loads of the coefficients, which are what takes the time.
template <std::size_t Count>
void state_space_rows(float* const* in, float* const* out, const StateSpace& system,
                      StateSpace::State* states, std::size_t frames) {
    // The states fill one short vector, or four scalars.
    constexpr hn::CappedTag<float, StateSpace::order> quad;
    constexpr std::size_t quads = StateSpace::order / hn::MaxLanes(quad);
    for (std::size_t n = 0; n < frames; n += lanes) {
        Vector outputs[Count] = {};
        Vector shared[Count] = {};
        hn::Vec<decltype(quad)> next[Count][quads] = {};
        FFDN_UNROLLED
        for (std::size_t j = 0; j < lanes + StateSpace::order; ++j) {
            const Vector column = load(system.to_output[j].data());
            FFDN_UNROLLED
            for (std::size_t row = 0; row < Count; ++row) {
                const Vector cause = splat(j < lanes ? in[row][n + j] : states[row][j - lanes]);
                if (StateSpace::shares_lanes(j, lanes)) {
                    shared[row] = hn::MulAdd(cause, column, shared[row]);
                    continue;
                }
                outputs[row] = hn::MulAdd(cause, column, outputs[row]);
                FFDN_UNROLLED
                for (std::size_t q = 0; q < quads; ++q) {
                    next[row][q] = hn::MulAdd(
                        first_four(cause), hn::LoadU(quad, &system.to_state[j][q]), next[row][q]);
                }
            }
        }
        FFDN_UNROLLED
        for (std::size_t row = 0; row < Count; ++row) {
            const Vector late = hn::IfThenZeroElse(hn::FirstN(tag, StateSpace::order), shared[row]);
            store(hn::Add(outputs[row], late), out[row] + n);
            FFDN_UNROLLED
            for (std::size_t q = 0; q < quads; ++q) {
                hn::StoreU(hn::Add(next[row][q], first_four(shared[row])), quad, &states[row][q]);
            }
        }
    }
}

void state_space(Rows in, Rows out, const StateSpace& system, StateSpace::State* states,
                 std::size_t frames) {
    std::size_t row = 0;
    for (; row + 2 <= in.count; row += 2) {
        state_space_rows<2>(in.starts + row, out.starts + row, system, states + row, frames);
    }
    if (row < in.count)
        state_space_rows<1>(in.starts + row, out.starts + row, system, states + row, frames);
}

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
void sparse_fir_of(const Rings& rings, const RingTap* taps, std::size_t count, float* const* out,
                   std::size_t frames) {
    for (std::size_t n = 0; n < frames; n += Width * lanes) {
        Vector sums[2 * Width];
        FFDN_UNROLLED
        for (Vector& sum : sums) sum = hn::Zero(tag);

        for (const RingTap* tap = taps; tap != taps + count; ++tap) {
            const std::size_t lap = tap->delay > rings.position ? rings.length : 0;
            const float* from = rings.samples + tap->ring * (rings.length + most_frames) +
                                (rings.position + lap - tap->delay) + n;
            FFDN_UNROLLED
            for (std::size_t w = 0; w < Width; ++w) {
                const Vector x = load_once(from + w * lanes);
                sums[w] = hn::MulAdd(x, splat(tap->gains[0]), sums[w]);
                sums[Width + w] = hn::MulAdd(x, splat(tap->gains[1]), sums[Width + w]);
            }
        }

        FFDN_UNROLLED
        for (std::size_t k = 0; k < 2 * Width; ++k)
            store(sums[k], out[k / Width] + n + k % Width * lanes);
    }
}

void sparse_fir(const Rings& rings, const RingTap* taps, std::size_t count, float* const* out,
                std::size_t frames) {
    if (frames >= 4 * lanes) return sparse_fir_of<4>(rings, taps, count, out, frames);
    sparse_fir_of<1>(rings, taps, count, out, frames);
}

}  // namespace ffdn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
