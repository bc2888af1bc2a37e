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
template <std::size_t Count, class D, class V>
HWY_INLINE void run_sections(D d, V* samples, Section* sections, std::size_t lane,
                             std::size_t frames) {
    V b0[Count], c1[Count], c2[Count], r[Count], k[Count], s1[Count], s2[Count];
    FFDN_UNROLLED
    for (std::size_t i = 0; i < Count; ++i) {
        b0[i] = hn::Load(d, &sections[i].b0[lane]);
        c1[i] = hn::Load(d, &sections[i].c1[lane]);
        c2[i] = hn::Load(d, &sections[i].c2[lane]);
        r[i] = hn::Load(d, &sections[i].r[lane]);
        k[i] = hn::Load(d, &sections[i].k[lane]);
        s1[i] = hn::Load(d, &sections[i].s1[lane]);
        s2[i] = hn::Load(d, &sections[i].s2[lane]);
    }
    for (std::size_t n = 0; n < frames; ++n) {
        V x = samples[n];
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Count; ++i) {
            const V error = hn::Sub(x, s2[i]);
            x = hn::MulAdd(b0[i], x, hn::MulAdd(c1[i], s1[i], hn::Mul(c2[i], s2[i])));
            s2[i] = hn::MulAdd(k[i], s1[i], s2[i]);
            s1[i] = hn::MulAdd(r[i], s1[i], error);
        }
        samples[n] = x;
    }
    FFDN_UNROLLED
    for (std::size_t i = 0; i < Count; ++i) {
        hn::Store(s1[i], d, &sections[i].s1[lane]);
        hn::Store(s2[i], d, &sections[i].s2[lane]);
    }
}

template <std::size_t Size>
void filter_tiles(Rows in, Rows out, Section* sections, std::size_t depth, std::size_t frames) {
    const hn::CappedTag<float, Size> d;
    using V = hn::Vec<decltype(d)>;
    HWY_ALIGN float spare[most_frames];
    V samples[most_frames];
    for (std::size_t first = 0; first < in.count; first += Size) {
        // Lanes without a row of their own repeat the first, to no effect.
        const float* from[Size];
        float* to[Size];
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Size; ++i) {
            from[i] = in[first + i < in.count ? first + i : first];
            to[i] = first + i < in.count ? out[first + i] : spare;
        }

        V tile[Size];
        for (std::size_t n = 0; n < frames; n += Size) {
            FFDN_UNROLLED
            for (std::size_t i = 0; i < Size; ++i) tile[i] = hn::LoadU(d, from[i] + n);
            transpose(d, tile);
            FFDN_UNROLLED
            for (std::size_t i = 0; i < Size; ++i) samples[n + i] = tile[i];
        }
        Section* group = sections + first / widest_vector * depth;
        const std::size_t lane = first % widest_vector;
        for (std::size_t k = 0; k + 1 < depth; k += 2)
            run_sections<2>(d, samples, group + k, lane, frames);
        if (depth % 2 == 1) run_sections<1>(d, samples, group + depth - 1, lane, frames);
        for (std::size_t n = 0; n < frames; n += Size) {
            FFDN_UNROLLED
            for (std::size_t i = 0; i < Size; ++i) tile[i] = samples[n + i];
            transpose(d, tile);
            FFDN_UNROLLED
            for (std::size_t i = 0; i < Size; ++i) hn::StoreU(tile[i], d, to[i] + n);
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
