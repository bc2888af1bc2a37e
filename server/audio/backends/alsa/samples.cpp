#include "server/audio/backends/alsa/samples.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

namespace ffdn {
namespace {

static_assert(std::endian::native == std::endian::little);

template <int Bits, std::size_t Bytes>
struct IntegerCodec {
    static constexpr std::size_t bytes = Bytes;

    static float decode(std::uint32_t word) noexcept {
        // The shift drops any padding, which cards fill as they please, and puts the sign in place.
        return static_cast<float>(static_cast<std::int32_t>(word << (32 - Bits))) * 0x1p-31F;
    }

    static std::uint32_t encode(float sample) noexcept {
        constexpr auto full_scale = static_cast<double>(1U << (Bits - 1));
        if (std::isnan(sample)) return 0;
        const double clipped = std::clamp(sample * full_scale, -full_scale, full_scale - 1);
        return static_cast<std::uint32_t>(std::lrint(clipped));
    }
};

struct FloatCodec {
    static constexpr std::size_t bytes = 4;

    static float decode(std::uint32_t word) noexcept { return std::bit_cast<float>(word); }
    static std::uint32_t encode(float sample) noexcept {
        return std::bit_cast<std::uint32_t>(sample);
    }
};

template <typename Action>
auto with_codec(PcmFormat format, Action action) noexcept {
    switch (format) {
        case PcmFormat::s32_le: return action(IntegerCodec<32, 4>{});
        case PcmFormat::s24_3le: return action(IntegerCodec<24, 3>{});
        case PcmFormat::s24_le: return action(IntegerCodec<24, 4>{});
        case PcmFormat::s16_le: return action(IntegerCodec<16, 2>{});
        case PcmFormat::float_le: break;
    }
    return action(FloatCodec{});
}

}  // namespace

std::size_t bytes_per_sample(PcmFormat format) noexcept {
    return with_codec(format, []<typename Codec>(Codec) { return Codec::bytes; });
}

void decode_pcm(PcmFormat format, const std::byte* samples, std::size_t stride, float* floats,
                std::size_t frames) noexcept FFDN_NONBLOCKING {
    with_codec(format, [&]<typename Codec>(Codec) {
        for (std::size_t frame = 0; frame < frames; ++frame) {
            std::uint32_t word = 0;
            std::memcpy(&word, samples + frame * stride, Codec::bytes);
            floats[frame] = Codec::decode(word);
        }
    });
}

void encode_pcm(PcmFormat format, const float* floats, std::byte* samples, std::size_t stride,
                std::size_t frames) noexcept FFDN_NONBLOCKING {
    with_codec(format, [&]<typename Codec>(Codec) {
        for (std::size_t frame = 0; frame < frames; ++frame) {
            const std::uint32_t word = Codec::encode(floats[frame]);
            std::memcpy(samples + frame * stride, &word, Codec::bytes);
        }
    });
}

}  // namespace ffdn
