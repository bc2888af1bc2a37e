// Kernels that treat each row by itself.

HWY_BEFORE_NAMESPACE();
namespace ffdn::HWY_NAMESPACE {

void scale(Rows in, Rows out, const float* gains, std::size_t frames) {
    for (std::size_t i = 0; i < in.count; ++i) {
        const float* from = in[i];
        float* to = out[i];
        const Vector gain = splat(gains[i]);
        for_each_vector(frames, [&](std::size_t n)
                                    FFDN_LAMBDA { store(hn::Mul(load(from + n), gain), to + n); });
    }
}

void inject(Rows in, Rows out, const float* gains, Rows added, const float* weights,
            std::size_t frames) {
    for (std::size_t i = 0; i < in.count; ++i) {
        const float* from = in[i];
        const float* extra = added[i];
        float* to = out[i];
        const Vector gain = splat(gains[i]);
        const Vector weight = splat(weights[i]);
        for_each_vector(frames, [&](std::size_t n) FFDN_LAMBDA {
            store(hn::MulAdd(load(extra + n), weight, hn::Mul(load(from + n), gain)), to + n);
        });
    }
}

void envelope(Rows in, Rows out, const float* weight, std::size_t frames) {
    for (std::size_t i = 0; i < in.count; ++i) {
        const float* from = in[i];
        float* to = out[i];
        for_each_vector(frames, [&](std::size_t n) FFDN_LAMBDA {
            store(hn::Mul(load(from + n), load(weight + n)), to + n);
        });
    }
}

void add(Rows in, Rows out, std::size_t frames) {
    for (std::size_t i = 0; i < in.count; ++i) {
        const float* from = in[i];
        float* to = out[i];
        for_each_vector(frames, [&](std::size_t n) FFDN_LAMBDA {
            store(hn::Add(load(from + n), load(to + n)), to + n);
        });
    }
}

void blend(Rows from, Rows to, Rows out, const float* weight, std::size_t frames) {
    for (std::size_t i = 0; i < from.count; ++i) {
        const float* first = from[i];
        const float* second = to[i];
        float* result = out[i];
        for_each_vector(frames, [&](std::size_t n) FFDN_LAMBDA {
            const Vector start = load(first + n);
            store(hn::MulAdd(hn::Sub(load(second + n), start), load(weight + n), start),
                  result + n);
        });
    }
}

void locate(float* const* heads, const std::intptr_t* delays, float** places, std::size_t count,
            const float* first, std::intptr_t lap) {
    using Address = std::intptr_t;
    const hn::ScalableTag<Address> d;
    const auto start = hn::Set(d, reinterpret_cast<Address>(first));
    for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
        const auto head = hn::LoadU(d, reinterpret_cast<const Address*>(heads + i));
        const auto place = hn::Sub(head, hn::LoadU(d, delays + i));
        const auto wrap = hn::IfThenElseZero(hn::Lt(place, start), hn::Set(d, lap));
        hn::StoreU(hn::Add(place, wrap), d, reinterpret_cast<Address*>(places + i));
    }
}

/// As integers, magnitudes keep their order, and infinity and NaN come after all the others.
using Bits = hn::RebindToSigned<Tag>;

HWY_INLINE hn::Vec<Bits> magnitude_bits(Vector x) { return hn::BitCast(Bits(), hn::Abs(x)); }

HWY_INLINE float largest_of(hn::Vec<Bits> magnitudes) {
    return hn::GetLane(hn::BitCast(tag, hn::MaxOfLanes(Bits(), magnitudes)));
}

float peak(Rows rows, std::size_t frames) {
    auto peaks = hn::Zero(Bits());
    for (std::size_t i = 0; i < rows.count; ++i) {
        for_each_vector(frames, [&](std::size_t n) FFDN_LAMBDA {
            peaks = hn::Max(peaks, magnitude_bits(load(rows[i] + n)));
        });
    }
    return largest_of(peaks);
}

float energy(Rows rows, std::size_t frames) {
    Vector total = hn::Zero(tag);
    for (std::size_t i = 0; i < rows.count; ++i) {
        // A sum of its own needn't wait for the last row's.
        Vector sum = hn::Zero(tag);
        for_each_vector(frames, [&](std::size_t n) FFDN_LAMBDA {
            const Vector x = load(rows[i] + n);
            sum = hn::MulAdd(x, x, sum);
        });
        total = hn::Add(total, sum);
    }
    return hn::GetLane(hn::SumOfLanes(tag, total));
}

/// What is within the limit keeps every bit.
HWY_NOINLINE float copy_one_by_one(const float* in, float* out, float limit, std::size_t frames) {
    float largest = 0;
    for (std::size_t n = 0; n < frames; ++n) {
        const float size = std::abs(in[n]);
        if (size <= limit) {
            std::memmove(out + n, in + n, sizeof(float));
        } else {
            out[n] = std::isfinite(size) ? std::copysign(limit, in[n]) : 0;
        }
        largest = HWY_MAX(largest, std::abs(out[n]));
    }
    return largest;
}

float copy_within(const float* in, float* out, float limit, std::size_t frames) {
    if (frames < lanes) return copy_one_by_one(in, out, limit, frames);
    auto peaks = hn::Zero(Bits());
    const auto copy_vector = [&](std::size_t n) FFDN_LAMBDA {
        const Vector x = load(in + n);
        peaks = hn::Max(peaks, magnitude_bits(x));
        store(x, out + n);
    };
    for_each_vector(frames - frames % lanes, copy_vector);
    // The last vector may overlap the one before.
    if (frames % lanes != 0) copy_vector(frames - lanes);
    const float largest = largest_of(peaks);
    return largest <= limit ? largest : copy_one_by_one(in, out, limit, frames);
}

void multiply_add(const float* in, const float* gain, const float* added, float* out,
                  std::size_t frames) {
    std::size_t n = 0;
    for (; n + lanes <= frames; n += lanes) {
        store(hn::MulAdd(load(in + n), load(gain + n), load(added + n)), out + n);
    }
    // The rest rounds as the vectors do, so the output doesn't depend on the block length.
    for (const hn::CappedTag<float, 1> one; n < frames; ++n) {
        const auto sum =
            hn::MulAdd(hn::LoadU(one, in + n), hn::LoadU(one, gain + n), hn::LoadU(one, added + n));
        hn::StoreU(sum, one, out + n);
    }
}

}  // namespace ffdn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
