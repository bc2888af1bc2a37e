// Kernels with memory. A recursion can't be vectorised along time, so the biquads transpose a
// square tile of samples and run across lines.

HWY_BEFORE_NAMESPACE();
namespace ffdn::HWY_NAMESPACE {

template <std::size_t Size, class D, class V>
HWY_INLINE void transpose([[maybe_unused]] D d, [[maybe_unused]] V (&tile)[Size]) {
#if HWY_TARGET != HWY_SCALAR
    V next[Size];
    if constexpr (Size == 16) {
        FFDN_UNROLLED
        for (int round = 0; round < 4; ++round) {
            FFDN_UNROLLED
            for (std::size_t i = 0; i < 8; ++i) {
                next[i] = hn::ConcatEven(d, tile[2 * i + 1], tile[2 * i]);
                next[i + 8] = hn::ConcatOdd(d, tile[2 * i + 1], tile[2 * i]);
            }
            FFDN_UNROLLED
            for (std::size_t i = 0; i < Size; ++i) tile[i] = next[i];
        }
    } else {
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
        if constexpr (Size == 8) {
            FFDN_UNROLLED
            for (std::size_t i = 0; i < 4; ++i) {
                tile[i] = hn::ConcatLowerLower(d, next[i + 4], next[i]);
                tile[i + 4] = hn::ConcatUpperUpper(d, next[i + 4], next[i]);
            }
        }
    }
#endif
}

template <std::size_t Size, class D, class V>
HWY_INLINE void run_section(D d, V (&tile)[Size], Section& section, std::size_t lane) {
    const V b0 = hn::Load(d, &section.b0[lane]);
    const V c1 = hn::Load(d, &section.c1[lane]);
    const V c2 = hn::Load(d, &section.c2[lane]);
    const V r = hn::Load(d, &section.r[lane]);
    const V k = hn::Load(d, &section.k[lane]);
    V s1 = hn::Load(d, &section.s1[lane]);
    V s2 = hn::Load(d, &section.s2[lane]);
    FFDN_UNROLLED
    for (std::size_t n = 0; n < Size; ++n) {
        const V error = hn::Sub(tile[n], s2);
        tile[n] = hn::MulAdd(c1, s1, hn::MulAdd(c2, s2, hn::Mul(b0, tile[n])));
        s2 = hn::Add(s2, s1);
        s1 = hn::MulAdd(k, error, hn::Mul(r, s1));
    }
    hn::Store(s1, d, &section.s1[lane]);
    hn::Store(s2, d, &section.s2[lane]);
}

template <std::size_t Size>
void filter_tiles(Rows in, Rows out, Section* sections, std::size_t depth, std::size_t frames) {
    const hn::CappedTag<float, Size> d;
    const std::size_t last = in.count - 1;
    for (std::size_t n = 0; n < frames; n += Size) {
        for (std::size_t first = 0; first <= last; first += Size) {
            hn::Vec<decltype(d)> tile[Size];
            FFDN_UNROLLED
            for (std::size_t i = 0; i < Size; ++i) {
                tile[i] = first + i <= last ? hn::LoadU(d, in[first + i] + n) : hn::Zero(d);
            }
            transpose(d, tile);
            Section* group = sections + first / widest_vector * depth;
            for (std::size_t k = 0; k < depth; ++k) {
                run_section(d, tile, group[k], first % widest_vector);
            }
            transpose(d, tile);
            FFDN_UNROLLED
            for (std::size_t i = 0; i < Size; ++i) {
                if (first + i <= last) hn::StoreU(tile[i], d, out[first + i] + n);
            }
        }
    }
}

void filter(Rows in, Rows out, Section* sections, std::size_t depth, std::size_t frames) {
    if (in.count <= 4) return filter_tiles<HWY_MIN(lanes, 4)>(in, out, sections, depth, frames);
    if (in.count <= 8) return filter_tiles<HWY_MIN(lanes, 8)>(in, out, sections, depth, frames);
    filter_tiles<lanes>(in, out, sections, depth, frames);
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
