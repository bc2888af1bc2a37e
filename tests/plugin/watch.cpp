#include "tests/plugin/watch.hpp"

#include <cstddef>

#include <pthread.h>

namespace {

thread_local long calls = 0;

}  // namespace

long ffdn::test::forbidden_calls() { return calls; }

// The linker and glibc choose these names.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" {

int __real_pthread_mutex_lock(pthread_mutex_t* mutex);

int __wrap_pthread_mutex_lock(pthread_mutex_t* mutex) {
    ++calls;
    return __real_pthread_mutex_lock(mutex);
}

#ifndef FFDN_SANITIZED
void* __libc_malloc(std::size_t bytes);
void* __libc_memalign(std::size_t alignment, std::size_t bytes);
void __libc_free(void* memory);

void* malloc(std::size_t bytes) noexcept {
    ++calls;
    return __libc_malloc(bytes);
}

void* aligned_alloc(std::size_t alignment, std::size_t bytes) noexcept {
    ++calls;
    return __libc_memalign(alignment, bytes);
}

void free(void* memory) noexcept {
    ++calls;
    __libc_free(memory);
}
#endif
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
