// Flushes denormal numbers to zero for as long as it lives. A decaying tail is full of them, and
// they are many times slower. For whichever thread runs the engine.
#pragma once

#include <cstdint>

#if defined(__SSE__)
#include <xmmintrin.h>
#endif

namespace ffdn {

class FlushDenormals {
public:
    FlushDenormals() noexcept : saved_(read()) {
        if ((saved_ & flush_bits) != flush_bits) write(saved_ | flush_bits);
    }
    ~FlushDenormals() {
        if ((saved_ & flush_bits) != flush_bits) write(saved_);
    }
    FlushDenormals(const FlushDenormals&) = delete;
    FlushDenormals& operator=(const FlushDenormals&) = delete;

private:
#if defined(__SSE__)
    static constexpr std::uint64_t flush_bits = 0x8040;  // MXCSR: FTZ and DAZ
    static std::uint64_t read() noexcept { return _mm_getcsr(); }
    static void write(std::uint64_t bits) noexcept { _mm_setcsr(static_cast<unsigned>(bits)); }
#elif defined(__aarch64__)
    static constexpr std::uint64_t flush_bits = 1U << 24U;  // FPCR: FZ
    static std::uint64_t read() noexcept {
        std::uint64_t bits = 0;
        asm volatile("mrs %0, fpcr" : "=r"(bits));
        return bits;
    }
    static void write(std::uint64_t bits) noexcept { asm volatile("msr fpcr, %0" : : "r"(bits)); }
#else
    static constexpr std::uint64_t flush_bits = 0;
    static std::uint64_t read() noexcept { return 0; }
    static void write(std::uint64_t /*bits*/) noexcept {}
#endif

    std::uint64_t saved_;
};

}  // namespace ffdn
