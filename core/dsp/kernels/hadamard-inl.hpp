// The fast Hadamard transform across lines. A vector holds consecutive samples of one line.

HWY_BEFORE_NAMESPACE();
namespace ffdn::HWY_NAMESPACE {

/// The rounds of butterflies between rows that lie `FirstApart` or more apart.
template <std::size_t FirstApart, std::size_t Count>
HWY_INLINE void butterflies(Vector (&x)[Count]) {
    FFDN_UNROLLED
    for (std::size_t round = 0; round < 5; ++round) {
        const std::size_t apart = FirstApart << round;
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Count; ++i) {
            if ((i & apart) != 0 || i + apart >= Count) continue;
            const Vector sum = hn::Add(x[i], x[i + apart]);
            x[i + apart] = hn::Sub(x[i], x[i + apart]);
            x[i] = sum;
        }
    }
}

/// Loads frame `n` of the rows, and transforms it. The gains ride on the first round.
template <std::size_t Count>
HWY_INLINE void load_transformed(float* const* in, const float* gains, std::size_t n,
                                 Vector (&x)[Count]) {
    FFDN_UNROLLED
    for (std::size_t i = 0; i < Count; i += 2) {
        const Vector even = hn::Mul(load(in[i] + n), splat(gains[i]));
        const Vector odd = load_once(in[i + 1] + n);
        x[i] = hn::MulAdd(odd, splat(gains[i + 1]), even);
        x[i + 1] = hn::NegMulAdd(odd, splat(gains[i + 1]), even);
    }
    butterflies<2>(x);
}

template <std::size_t Lines, bool Joins>
void hadamard_in_one_pass(float* const* in, float* const* out, const float* gains,
                          const Joining* joining, std::size_t frames) {
    [[maybe_unused]] const float* weights = Joins ? joining->weights : nullptr;
    for (std::size_t n = 0; n < frames; n += lanes) {
        Vector x[Lines];
        [[maybe_unused]] Vector inputs[2];
        if constexpr (Joins) {
            inputs[0] = load(joining->inputs[0] + n);
            inputs[1] = load(joining->inputs[1] + n);
        }
        load_transformed(in, gains, n, x);
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Lines; ++i) {
            if constexpr (Joins) x[i] = hn::MulAdd(inputs[i % 2], splat(weights[i]), x[i]);
            store(x[i], out[i] + n);
        }
    }
}

/// For more lines than the registers hold. First each four neighbours are transformed, and then
/// every fourth line. So few rows at a time keep their addresses and gains in registers too.
template <std::size_t Lines, bool Joins>
void hadamard_in_two_passes(float* const* in, float* const* out, const float* gains,
                            const Joining* joining, std::size_t frames) {
    constexpr std::size_t groups = Lines / 4;
    alignas(widest_vector * sizeof(float)) float middle[Lines][most_frames];
    for (std::size_t first = 0; first < Lines; first += 4) {
        const auto rows = every<4>(1, in + first);
        const auto row_gains = every<4>(1, gains + first);
        for_each_vector(frames, [&](std::size_t n) FFDN_LAMBDA {
            Vector x[4];
            load_transformed(rows.data(), row_gains.data(), n, x);
            FFDN_UNROLLED
            for (std::size_t i = 0; i < 4; ++i) store(x[i], middle[first + i] + n);
        });
    }

    for (std::size_t first = 0; first < 4; ++first) {
        const auto rows = every<groups>(4, out + first);
        [[maybe_unused]] const auto weights =
            every<groups>(4, (Joins ? joining->weights : gains) + first);
        [[maybe_unused]] const float* input = Joins ? joining->inputs[first % 2] : nullptr;
        for_each_vector(frames, [&](std::size_t n) FFDN_LAMBDA {
            Vector x[groups];
            FFDN_UNROLLED
            for (std::size_t i = 0; i < groups; ++i) x[i] = load(middle[first + 4 * i] + n);
            butterflies<1>(x);
            if constexpr (Joins) {
                const Vector added = load_once(input + n);
                FFDN_UNROLLED
                for (std::size_t i = 0; i < groups; ++i)
                    x[i] = hn::MulAdd(added, splat(weights[i]), x[i]);
            }
            FFDN_UNROLLED
            for (std::size_t i = 0; i < groups; ++i) store(x[i], rows[i] + n);
        });
    }
}

template <std::size_t Lines, bool Joins>
HWY_INLINE void hadamard_of(Rows in, Rows out, const float* gains, const Joining* joining,
                            std::size_t frames) {
    if constexpr (Lines < vector_registers) {
        hadamard_in_one_pass<Lines, Joins>(in.starts, out.starts, gains, joining, frames);
    } else {
        hadamard_in_two_passes<Lines, Joins>(in.starts, out.starts, gains, joining, frames);
    }
}

template <bool Joins>
HWY_INLINE void hadamard_by_size(Rows in, Rows out, const float* gains, const Joining* joining,
                                 std::size_t frames) {
    if (in.count == 16) return hadamard_of<16, Joins>(in, out, gains, joining, frames);
    if (in.count == 8) return hadamard_of<8, Joins>(in, out, gains, joining, frames);
    if (in.count == 4) return hadamard_of<4, Joins>(in, out, gains, joining, frames);
    if (in.count == 2) return hadamard_of<2, Joins>(in, out, gains, joining, frames);
    hadamard_of<32, Joins>(in, out, gains, joining, frames);
}

void hadamard(Rows in, Rows out, const float* gains, std::size_t frames) {
    hadamard_by_size<false>(in, out, gains, nullptr, frames);
}

void hadamard_joining(Rows in, Rows out, const float* gains, const Joining& joining,
                      std::size_t frames) {
    hadamard_by_size<true>(in, out, gains, &joining, frames);
}

}  // namespace ffdn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
