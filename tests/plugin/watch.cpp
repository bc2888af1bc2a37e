#include "tests/plugin/watch.hpp"

#include <cmath>
#include <cstddef>
#include <ctime>

#include <pthread.h>

namespace {

thread_local long calls = 0;
thread_local double clock_seconds = 0;

}  // namespace

long ffdn::test::forbidden_calls() { return calls; }

void ffdn::test::set_clock(double seconds) { clock_seconds = seconds; }

// The linker and glibc choose these names.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" {

int __real_pthread_mutex_lock(pthread_mutex_t* mutex);

int __wrap_pthread_mutex_lock(pthread_mutex_t* mutex) {
    ++calls;
    return __real_pthread_mutex_lock(mutex);
}

int __real_posix_memalign(void** memory, std::size_t alignment, std::size_t bytes);

/// The failing allocator's `new` comes here.
int __wrap_posix_memalign(void** memory, std::size_t alignment, std::size_t bytes) {
    ++calls;
    return __real_posix_memalign(memory, alignment, bytes);
}

int __wrap_clock_gettime(clockid_t /*clock*/, std::timespec* time) {
    time->tv_sec = static_cast<std::time_t>(clock_seconds);
    time->tv_nsec = static_cast<long>(1e9 * std::fmod(clock_seconds, 1));
    return 0;
}

#ifndef FFDN_SANITIZED
void* __libc_malloc(std::size_t bytes);
void* __libc_memalign(std::size_t alignment, std::size_t bytes);
void __libc_free(void* memory);

void* malloc(std::size_t __size) noexcept {
    ++calls;
    return __libc_malloc(__size);
}

void* aligned_alloc(std::size_t __alignment, std::size_t __size) noexcept {
    ++calls;
    return __libc_memalign(__alignment, __size);
}

void free(void* __ptr) noexcept {
    ++calls;
    __libc_free(__ptr);
}
#endif
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
