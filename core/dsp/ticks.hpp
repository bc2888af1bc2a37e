// A stopwatch for the audio thread. It reads the processor's own counter, because the system's
// clock becomes a system call on machines whose clock source can't be mapped.
#pragma once

#include <chrono>
#include <cstdint>

namespace ffdn {

inline std::int64_t ticks_now() noexcept {
#if defined(__x86_64__) || defined(__i386__)
    return static_cast<std::int64_t>(__builtin_ia32_rdtsc());
#elif defined(__aarch64__)
    std::int64_t ticks = 0;
    asm volatile("mrs %0, cntvct_el0" : "=r"(ticks));
    return ticks;
#else
    return std::chrono::steady_clock::now().time_since_epoch().count();
#endif
}

}  // namespace ffdn
