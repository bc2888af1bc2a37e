// A biquad filter on each line. A recursion can't be vectorised along time, so these transpose a
// square tile of samples and run across lines.

HWY_BEFORE_NAMESPACE();
namespace ffdn::HWY_NAMESPACE {

#if HWY_TARGET != HWY_SCALAR
/// Interleaving stays within 128 bits, so it transposes each square of four in a tile.
template <std::size_t Size, class D, class V>
HWY_INLINE void transpose_fours(D d, V (&tile)[Size]) {
    V next[Size];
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
}
#endif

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
    transpose_fours(d, tile);
    FFDN_UNROLLED
    for (std::size_t i = 0; i < Size; ++i) next[i] = tile[i];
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

/// Frames `n` onwards of `Size` rows, with a vector for each frame.
template <std::size_t Size, class D, class V>
HWY_INLINE void load_transposed(D d, float* const* rows, std::size_t n, V (&tile)[Size]) {
#if HWY_TARGET != HWY_SCALAR
    if constexpr (Size == 8) {
        // Loading by halves saves the slow shuffles that cross the middle of a vector.
        const hn::Half<D> half;
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Size; ++i) {
            const std::size_t at = n + i / 4 * 4;
            tile[i] = hn::Combine(d, hn::LoadU(half, rows[i % 4 + 4] + at),
                                  hn::LoadU(half, rows[i % 4] + at));
        }
        return transpose_fours(d, tile);
    }
#endif
    FFDN_UNROLLED
    for (std::size_t i = 0; i < Size; ++i) tile[i] = hn::LoadU(d, rows[i] + n);
    transpose(d, tile);
}

/// Each sample waits for the one before, so `Count` sections run side by side to fill the wait.
/// `Monic` ones have a b0 of 1.
template <std::size_t Count, bool Monic, class D>
struct SectionGroup {
    using V = hn::Vec<D>;

    HWY_INLINE SectionGroup(Section* first, std::size_t first_lane)
        : sections(first), lane(first_lane) {
        FFDN_UNROLLED
        for (std::size_t k = 0; k < Count; ++k) {
            s1[k] = at(sections[k].s1);
            s2[k] = at(sections[k].s2);
        }
    }

    template <std::size_t Size>
    HWY_INLINE void run(V (&tile)[Size]) {
        FFDN_UNROLLED
        for (V& x : tile) {
            FFDN_UNROLLED
            for (std::size_t k = 0; k < Count; ++k) {
                const Section& s = sections[k];
                const V error = hn::Sub(x, s2[k]);
                if constexpr (!Monic) x = hn::Mul(at(s.b0), x);
                x = hn::MulAdd(at(s.c1), s1[k], hn::MulAdd(at(s.c2), s2[k], x));
                s2[k] = hn::MulAdd(at(s.k), s1[k], s2[k]);
                s1[k] = hn::MulAdd(at(s.r), s1[k], error);
            }
        }
    }

    HWY_INLINE void save() const {
        FFDN_UNROLLED
        for (std::size_t k = 0; k < Count; ++k) {
            hn::Store(s1[k], D(), &sections[k].s1[lane]);
            hn::Store(s2[k], D(), &sections[k].s2[lane]);
        }
    }

    HWY_INLINE V at(const Section::Lanes& values) const { return hn::Load(D(), &values[lane]); }

    Section* sections;
    std::size_t lane;
    V s1[Count];
    V s2[Count];
};

/// Whether a tile leaves registers for no more than one section.
template <std::size_t Size>
constexpr bool is_cramped = vector_registers - Size < 12;

/// Runs a tile through `Count` sections at a time, and returns the first of those that are left.
template <std::size_t Count, bool Monic, class D, std::size_t Size>
HWY_INLINE Section* run_sections(Section* first, const Section* end, std::size_t lane,
                                 hn::Vec<D> (&tile)[Size]) {
    for (; end - first >= static_cast<std::ptrdiff_t>(Count); first += Count) {
        SectionGroup<Count, Monic, D> group(first, lane);
        group.run(tile);
        group.save();
    }
    return first;
}

enum class SectionKind : std::uint8_t { monic_pair, monic, general };

/// Takes `Size` rows through their sections. A lone pair keeps its state in registers.
template <std::size_t Size, SectionKind Kind>
void filter_pass(float* const* in, float* const* out, const Biquads& biquads, std::size_t first_row,
                 std::size_t frames) {
    using D = hn::CappedTag<float, Size>;
    const D d;
    Section* const sections = biquads.sections + first_row / widest_vector * biquads.depth;
    [[maybe_unused]] const Section* const end = sections + biquads.depth;
    const std::size_t lane = first_row % widest_vector;
    const auto gain = hn::LoadU(d, biquads.gains + first_row);
    SectionGroup<Kind == SectionKind::monic_pair ? 2 : 1, true, D> pair(sections, lane);

    for (std::size_t n = 0; n < frames; n += Size) {
        hn::Vec<D> tile[Size];
        load_transposed(d, in, n, tile);
        if constexpr (Kind == SectionKind::monic_pair) {
            pair.run(tile);
        } else {
            constexpr bool monic = Kind == SectionKind::monic;
            Section* rest = sections;
            if constexpr (monic && !is_cramped<Size>)
                rest = run_sections<3, true, D>(rest, end, lane, tile);
            run_sections<1, monic, D>(rest, end, lane, tile);
        }
        FFDN_UNROLLED
        for (auto& x : tile) x = hn::Mul(x, gain);
        transpose(d, tile);
        FFDN_UNROLLED
        for (std::size_t i = 0; i < Size; ++i) hn::StoreU(tile[i], d, out[i] + n);
    }
    if constexpr (Kind == SectionKind::monic_pair) pair.save();
}

template <std::size_t Size>
void filter_tiles(Rows in, Rows out, const Biquads& biquads, std::size_t frames) {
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
        if (!biquads.are_monic) {
            filter_pass<Size, SectionKind::general>(from, to, biquads, first, frames);
        } else if (biquads.depth == 2 && !is_cramped<Size>) {
            filter_pass<Size, SectionKind::monic_pair>(from, to, biquads, first, frames);
        } else {
            filter_pass<Size, SectionKind::monic>(from, to, biquads, first, frames);
        }
    }
}

void filter(Rows in, Rows out, const Biquads& biquads, std::size_t frames) {
    if (in.count <= 4) return filter_tiles<HWY_MIN(lanes, 4)>(in, out, biquads, frames);
    if (in.count <= 8) return filter_tiles<HWY_MIN(lanes, 8)>(in, out, biquads, frames);
    filter_tiles<lanes>(in, out, biquads, frames);
}

/// Here the lanes are the sections of one row, and transposing serves to add them up.
void parallel_filter(float* row, const ParallelSections& sections, ParallelSections::State& state,
                     std::size_t frames) {
    constexpr std::size_t vectors = ParallelSections::count / lanes;
    Vector s1[vectors];
    Vector s2[vectors];
    FFDN_UNROLLED
    for (std::size_t v = 0; v < vectors; ++v) {
        s1[v] = load(&state.s1[v * lanes]);
        s2[v] = load(&state.s2[v * lanes]);
    }

    for (std::size_t n = 0; n < frames; n += lanes) {
        Vector outputs[lanes];
        for (std::size_t i = 0; i < lanes; ++i) {
            const Vector x = splat(row[n + i]);
            Vector sum = hn::Zero(tag);
            FFDN_UNROLLED
            for (std::size_t v = 0; v < vectors; ++v) {
                const std::size_t at = v * lanes;
                sum = hn::MulAdd(load(&sections.c1[at]), s1[v],
                                 hn::MulAdd(load(&sections.c2[at]), s2[v], sum));
                const Vector error = hn::Sub(x, s2[v]);
                s2[v] = hn::MulAdd(load(&sections.k[at]), s1[v], s2[v]);
                s1[v] = hn::MulAdd(load(&sections.r[at]), s1[v], error);
            }
            outputs[i] = sum;
        }

        transpose(tag, outputs);
        Vector sum = hn::Mul(load(row + n), splat(sections.direct));
        FFDN_UNROLLED
        for (const Vector& part : outputs) sum = hn::Add(sum, part);
        store(sum, row + n);
    }

    FFDN_UNROLLED
    for (std::size_t v = 0; v < vectors; ++v) {
        store(s1[v], &state.s1[v * lanes]);
        store(s2[v], &state.s2[v * lanes]);
    }
}

}  // namespace ffdn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
