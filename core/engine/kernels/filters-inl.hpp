// Kernels with memory. A recursion can't be vectorised along time, so the biquads transpose a
// square tile of samples and run across lines.

HWY_BEFORE_NAMESPACE();
namespace ffdn::HWY_NAMESPACE {

template <std::size_t Size, class D, class V>
HWY_INLINE void transpose([[maybe_unused]] D d, [[maybe_unused]] V (&tile)[Size]) {
#if HWY_TARGET != HWY_SCALAR
    V next[Size];
    if constexpr (Size == 16) {
        // Two rounds across the whole vector leave only squares of four to be transposed.
        FFDN_UNROLLED
        for (int round = 0; round < 2; ++round) {
            FFDN_UNROLLED
            for (std::size_t i = 0; i < 8; ++i) {
                const std::size_t from = i / 4 * 8 + i % 4;
                next[i] = hn::ConcatEven(d, tile[from + 4], tile[from]);
                next[i + 8] = hn::ConcatOdd(d, tile[from + 4], tile[from]);
            }
            FFDN_UNROLLED
            for (std::size_t i = 0; i < Size; ++i) tile[i] = next[i];
        }
    }
    // Interleaving stays within 128 bits, so it transposes squares of four.
    FFDN_UNROLLED
    for (int round = 0; round < 2; ++round) {
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Size; i += 2) {
            const std::size_t from = i / 4 * 4 + i % 4 / 2;
            next[i] = hn::InterleaveLower(d, tile[from], tile[from + 2]);
            next[i + 1] = hn::InterleaveUpper(d, tile[from], tile[from + 2]);
        }
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Size; ++i) tile[i] = next[i];
    }
    if constexpr (Size == 16) {
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Size; ++i) tile[i] = next[i % 4 * 4 + i / 4];
    } else if constexpr (Size == 8) {
        FFDN_UNROLLED
        for (std::size_t i = 0; i < 4; ++i) {
            tile[i] = hn::ConcatLowerLower(d, next[i + 4], next[i]);
            tile[i + 4] = hn::ConcatUpperUpper(d, next[i + 4], next[i]);
        }
    }
#endif
}

/// Each sample waits for the one before, so `Count` sections run side by side to fill the wait.
template <std::size_t Count, std::size_t Size, class D, class V>
HWY_INLINE void run_sections(D d, V (&tile)[Size], const Section* sections, std::size_t lane, V* s1,
                             V* s2) {
    FFDN_UNROLLED
    for (std::size_t n = 0; n < Size; ++n) {
        FFDN_UNROLLED
        for (std::size_t k = 0; k < Count; ++k) {
            const Section& s = sections[k];
            const V error = hn::Sub(tile[n], s2[k]);
            const V rest = hn::MulAdd(hn::Load(d, &s.c1[lane]), s1[k],
                                      hn::Mul(hn::Load(d, &s.c2[lane]), s2[k]));
            tile[n] = hn::MulAdd(hn::Load(d, &s.b0[lane]), tile[n], rest);
            s2[k] = hn::MulAdd(hn::Load(d, &s.k[lane]), s1[k], s2[k]);
            s1[k] = hn::MulAdd(hn::Load(d, &s.r[lane]), s1[k], error);
        }
    }
}

/// Takes `Size` rows through `Count` sections.
template <std::size_t Count, std::size_t Size>
void filter_pass(float* const* in, float* const* out, Section* sections, std::size_t lane,
                 std::size_t frames) {
    const hn::CappedTag<float, Size> d;
    using V = hn::Vec<decltype(d)>;
    V s1[Count];
    V s2[Count];
    FFDN_UNROLLED
    for (std::size_t k = 0; k < Count; ++k) {
        s1[k] = hn::Load(d, &sections[k].s1[lane]);
        s2[k] = hn::Load(d, &sections[k].s2[lane]);
    }
    for (std::size_t n = 0; n < frames; n += Size) {
        V tile[Size];
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Size; ++i) tile[i] = hn::LoadU(d, in[i] + n);
        transpose(d, tile);
        run_sections<Count>(d, tile, sections, lane, s1, s2);
        transpose(d, tile);
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Size; ++i) hn::StoreU(tile[i], d, out[i] + n);
    }
    FFDN_UNROLLED
    for (std::size_t k = 0; k < Count; ++k) {
        hn::Store(s1[k], d, &sections[k].s1[lane]);
        hn::Store(s2[k], d, &sections[k].s2[lane]);
    }
}

template <std::size_t Size>
void filter_tiles(Rows in, Rows out, Section* sections, std::size_t depth, std::size_t frames) {
    HWY_ALIGN float spare[most_frames];
    float* padded_in[Size];
    float* padded_out[Size];
    for (std::size_t first = 0; first < in.count; first += Size) {
        float* const* from = in.starts + first;
        float* const* to = out.starts + first;
        if (const std::size_t rows = in.count - first; rows < Size) {
            // Lanes without a row of their own repeat the first, to no effect.
            for (std::size_t i = 0; i < Size; ++i) {
                padded_in[i] = from[i < rows ? i : 0];
                padded_out[i] = i < rows ? to[i] : spare;
            }
            from = padded_in;
            to = padded_out;
        }
        Section* next = sections + first / widest_vector * depth;
        const std::size_t lane = first % widest_vector;
        for (std::size_t left = depth; left > 0; from = to) {
            const std::size_t count = HWY_MIN(left, 3);
            if (count == 3) filter_pass<3, Size>(from, to, next, lane, frames);
            if (count == 2) filter_pass<2, Size>(from, to, next, lane, frames);
            if (count == 1) filter_pass<1, Size>(from, to, next, lane, frames);
            next += count;
            left -= count;
        }
    }
}

void filter(Rows in, Rows out, Section* sections, std::size_t depth, std::size_t frames) {
    if (in.count <= 4) return filter_tiles<HWY_MIN(lanes, 4)>(in, out, sections, depth, frames);
    if (in.count <= 8) return filter_tiles<HWY_MIN(lanes, 8)>(in, out, sections, depth, frames);
    filter_tiles<lanes>(in, out, sections, depth, frames);
}

/// Rows in pairs share the loads of the coefficients, which are what takes the time.
template <std::size_t Count>
void leap_rows(float* const* in, float* const* out, const Leap& leap, Leap::State* states,
               std::size_t frames) {
    // The states fill one short vector, or four scalars.
    constexpr hn::CappedTag<float, Leap::order> quad;
    constexpr std::size_t quads = Leap::order / hn::MaxLanes(quad);
    for (std::size_t n = 0; n < frames; n += lanes) {
        Vector outputs[Count] = {};
        Vector shared[Count] = {};
        hn::Vec<decltype(quad)> next[Count][quads] = {};
        FFDN_UNROLLED
        for (std::size_t j = 0; j < lanes + Leap::order; ++j) {
            const Vector column = load(leap.to_output[j].data());
            FFDN_UNROLLED
            for (std::size_t row = 0; row < Count; ++row) {
                const Vector cause = splat(j < lanes ? in[row][n + j] : states[row][j - lanes]);
                if (j >= Leap::order && j < lanes) {
                    shared[row] = hn::MulAdd(cause, column, shared[row]);
                    continue;
                }
                outputs[row] = hn::MulAdd(cause, column, outputs[row]);
                FFDN_UNROLLED
                for (std::size_t q = 0; q < quads; ++q) {
                    next[row][q] = hn::MulAdd(first_four(cause),
                                              hn::LoadU(quad, &leap.to_state[j][q]), next[row][q]);
                }
            }
        }
        FFDN_UNROLLED
        for (std::size_t row = 0; row < Count; ++row) {
            const Vector late = hn::IfThenZeroElse(hn::FirstN(tag, Leap::order), shared[row]);
            store(hn::Add(outputs[row], late), out[row] + n);
            FFDN_UNROLLED
            for (std::size_t q = 0; q < quads; ++q) {
                hn::StoreU(hn::Add(next[row][q], first_four(shared[row])), quad, &states[row][q]);
            }
        }
    }
}

void leap(Rows in, Rows out, const Leap& leap, Leap::State* states, std::size_t frames) {
    std::size_t row = 0;
    for (; row + 2 <= in.count; row += 2) {
        leap_rows<2>(in.starts + row, out.starts + row, leap, states + row, frames);
    }
    if (row < in.count) leap_rows<1>(in.starts + row, out.starts + row, leap, states + row, frames);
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

void add_products(const float* a, const float* b, std::size_t count, float* sum, std::size_t bins) {
    for (std::size_t bin = 0; bin < bins; bin += lanes) {
        Vector real = load(sum + bin);
        Vector imaginary = load(sum + bins + bin);
        for (std::size_t at = bin; at < count * 2 * bins; at += 2 * bins) {
            const Vector a_real = load(a + at);
            const Vector a_imaginary = load(a + at + bins);
            const Vector b_real = load(b + at);
            const Vector b_imaginary = load(b + at + bins);
            real = hn::Add(real, hn::MulSub(a_real, b_real, hn::Mul(a_imaginary, b_imaginary)));
            imaginary =
                hn::Add(imaginary, hn::MulAdd(a_real, b_imaginary, hn::Mul(a_imaginary, b_real)));
        }
        store(real, sum + bin);
        store(imaginary, sum + bins + bin);
    }
}

}  // namespace ffdn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
