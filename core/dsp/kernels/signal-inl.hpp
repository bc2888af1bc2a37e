// Kernels that treat each row by itself.

HWY_BEFORE_NAMESPACE();
namespace ffdn::HWY_NAMESPACE {

void scale(Rows in, Rows out, const float* gains, std::size_t frames) {
    for (std::size_t i = 0; i < in.count; ++i) {
        const float* from = in[i];
        float* to = out[i];
        const Vector gain = splat(gains[i]);
        for (std::size_t n = 0; n < frames; n += lanes)
            store(hn::Mul(load(from + n), gain), to + n);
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
        for (std::size_t n = 0; n < frames; n += lanes) {
            store(hn::MulAdd(load(extra + n), weight, hn::Mul(load(from + n), gain)), to + n);
        }
    }
}

void envelope(Rows in, Rows out, const float* weight, std::size_t frames) {
    for (std::size_t n = 0; n < frames; n += lanes) {
        const Vector gain = load(weight + n);
        for (std::size_t i = 0; i < in.count; ++i)
            store(hn::Mul(load(in[i] + n), gain), out[i] + n);
    }
}

void add(Rows in, Rows out, std::size_t frames) {
    for (std::size_t i = 0; i < in.count; ++i) {
        const float* from = in[i];
        float* to = out[i];
        for (std::size_t n = 0; n < frames; n += lanes) {
            store(hn::Add(load(from + n), load(to + n)), to + n);
        }
    }
}

void blend(Rows from, Rows to, Rows out, const float* weight, std::size_t frames) {
    for (std::size_t n = 0; n < frames; n += lanes) {
        const Vector share = load(weight + n);
        for (std::size_t i = 0; i < from.count; ++i) {
            const Vector start = load(from[i] + n);
            store(hn::MulAdd(hn::Sub(load(to[i] + n), start), share, start), out[i] + n);
        }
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
        const auto wrap = hn::And(hn::BroadcastSignBit(hn::Sub(place, start)), hn::Set(d, lap));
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
        for (std::size_t n = 0; n < frames; n += lanes)
            peaks = hn::Max(peaks, magnitude_bits(load(rows[i] + n)));
    }
    return largest_of(peaks);
}

float energy(Rows rows, std::size_t frames) {
    Vector sum = hn::Zero(tag);
    for (std::size_t i = 0; i < rows.count; ++i) {
        for (std::size_t n = 0; n < frames; n += lanes) {
            const Vector x = load(rows[i] + n);
            sum = hn::MulAdd(x, x, sum);
        }
    }
    return hn::GetLane(hn::SumOfLanes(tag, sum));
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
    for (std::size_t n = 0; n < frames; n += lanes) {
        // The last vector may overlap the one before.
        const std::size_t at = HWY_MIN(n, frames - lanes);
        const Vector x = load(in + at);
        peaks = hn::Max(peaks, magnitude_bits(x));
        store(x, out + at);
    }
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
