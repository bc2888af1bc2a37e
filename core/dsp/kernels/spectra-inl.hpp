// Kernels of fast convolution. A spectrum is all its real parts and then all its imaginary ones.

HWY_BEFORE_NAMESPACE();
namespace ffdn::HWY_NAMESPACE {

/// (low, high) becomes low ± twiddle·high, or twice what it was before that.
template <bool Inverse, class V>
HWY_INLINE void butterfly(V& low_real, V& low_imaginary, V& high_real, V& high_imaginary, V cosine,
                          V sine) {
    if constexpr (Inverse) {
        const V real = hn::Sub(low_real, high_real);
        const V imaginary = hn::Sub(low_imaginary, high_imaginary);
        low_real = hn::Add(low_real, high_real);
        low_imaginary = hn::Add(low_imaginary, high_imaginary);
        high_real = hn::MulAdd(real, cosine, hn::Mul(imaginary, sine));
        high_imaginary = hn::NegMulAdd(real, sine, hn::Mul(imaginary, cosine));
    } else {
        const V real = hn::NegMulAdd(high_imaginary, sine, hn::Mul(high_real, cosine));
        const V imaginary = hn::MulAdd(high_real, sine, hn::Mul(high_imaginary, cosine));
        high_real = hn::Sub(low_real, real);
        high_imaginary = hn::Sub(low_imaginary, imaginary);
        low_real = hn::Add(low_real, real);
        low_imaginary = hn::Add(low_imaginary, imaginary);
    }
}

/// One stage whose butterflies lie at least a vector apart. Each of its `groups` has one twiddle.
template <bool Inverse, class D>
HWY_INLINE void fft_stage(D d, float* values, const float* twiddles, std::size_t points,
                          std::size_t groups) {
    const std::size_t half = points / groups / 2;
    for (std::size_t group = 0; group < groups; ++group) {
        const auto cosine = hn::Set(d, twiddles[groups + group]);
        const auto sine = hn::Set(d, twiddles[points + groups + group]);
        float* const first = values + 2 * half * group;
        for (float* low = first; low != first + half; low += hn::Lanes(d)) {
            float* const high = low + half;
            hn::Vec<D> x[4]{hn::LoadU(d, low), hn::LoadU(d, low + points), hn::LoadU(d, high),
                            hn::LoadU(d, high + points)};
            butterfly<Inverse>(x[0], x[1], x[2], x[3], cosine, sine);
            hn::StoreU(x[0], d, low);
            hn::StoreU(x[1], d, low + points);
            hn::StoreU(x[2], d, high);
            hn::StoreU(x[3], d, high + points);
        }
    }
}

/// The stages whose butterflies lie within a vector. In a transposed square they lie across
/// vectors again, and the spectrum stays transposed.
template <bool Inverse, std::size_t Size, class D>
HWY_INLINE void fft_tiles(D d, float* values, const float* twiddles, std::size_t points) {
    constexpr std::size_t stages = std::countr_zero(Size);
    const std::size_t rows = points / Size;
    for (std::size_t row = 0; row < rows; row += Size) {
        float* const tile = values + row * Size;
        hn::Vec<D> real[Size];
        hn::Vec<D> imaginary[Size];
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Size; ++i) real[i] = hn::LoadU(d, tile + i * Size);
        if constexpr (!Inverse) transpose(d, real);
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Size; ++i)
            imaginary[i] = hn::LoadU(d, tile + points + i * Size);
        if constexpr (!Inverse) transpose(d, imaginary);

        FFDN_UNROLLED
        for (std::size_t stage = 0; stage != stages; ++stage) {
            const std::size_t half = std::size_t{1} << (Inverse ? stage : stages - 1 - stage);
            FFDN_UNROLLED
            for (std::size_t i = 0; i < Size; ++i) {
                if ((i & half) != 0) continue;
                const float* twiddle = twiddles + (Size + i) / (2 * half) * rows + row;
                butterfly<Inverse>(real[i], imaginary[i], real[i | half], imaginary[i | half],
                                   hn::LoadU(d, twiddle), hn::LoadU(d, twiddle + points));
            }
        }

        if constexpr (Inverse) transpose(d, real);
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Size; ++i) hn::StoreU(real[i], d, tile + i * Size);
        if constexpr (Inverse) transpose(d, imaginary);
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Size; ++i)
            hn::StoreU(imaginary[i], d, tile + points + i * Size);
    }
}

template <bool Inverse, std::size_t Size>
void fft_of(float* values, const float* twiddles, std::size_t points) {
    const hn::CappedTag<float, Size> d;
    if constexpr (Inverse) {
        fft_tiles<true, Size>(d, values, twiddles, points);
        for (std::size_t groups = points / Size / 2; groups > 0; groups /= 2) {
            fft_stage<true>(d, values, twiddles, points, groups);
        }
    } else {
        for (std::size_t groups = 1; groups < points / Size; groups *= 2) {
            fft_stage<false>(d, values, twiddles, points, groups);
        }
        fft_tiles<false, Size>(d, values, twiddles, points);
    }
}

template <bool Inverse>
void fft(float* values, const float* twiddles, std::size_t points) {
    if (fft_tile_size(lanes, points) == lanes)
        return fft_of<Inverse, lanes>(values, twiddles, points);
    fft_of<Inverse, fft_tile_size(lanes, most_frames)>(values, twiddles, points);
}

template <std::size_t Count>
void add_products_of(const SpectrumProduct* products, float* sum, std::size_t bins) {
    SpectrumProduct terms[Count];
    std::copy_n(products, Count, terms);
    for (std::size_t bin = 0; bin < bins; bin += lanes) {
        Vector real = load(sum + bin);
        Vector imaginary = load(sum + bins + bin);
        FFDN_UNROLLED
        for (const auto& [a, b] : terms) {
            const Vector a_real = load_once(a + bin);
            const Vector a_imaginary = load_once(a + bins + bin);
            const Vector b_real = load_once(b + bin);
            const Vector b_imaginary = load_once(b + bins + bin);
            real = hn::MulAdd(a_real, b_real, hn::NegMulAdd(a_imaginary, b_imaginary, real));
            imaginary = hn::MulAdd(a_real, b_imaginary, hn::MulAdd(a_imaginary, b_real, imaginary));
        }
        store(real, sum + bin);
        store(imaginary, sum + bins + bin);
    }
}

void add_products(const SpectrumProduct* products, std::size_t count, float* sum,
                  std::size_t bins) {
    std::size_t k = 0;
    for (; k + 4 <= count; k += 4) add_products_of<4>(products + k, sum, bins);
    for (; k < count; ++k) add_products_of<1>(products + k, sum, bins);
}

}  // namespace ffdn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
