#include "tests/support/failing_allocator.hpp"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <limits>
#include <new>

namespace ffdn::test {
namespace {

constexpr std::size_t no_cap = std::numeric_limits<std::size_t>::max();

std::atomic<std::size_t> cap_bytes{no_cap};
std::atomic<long> allocations_to_skip{0};
std::atomic<long> allocations_to_fail{0};
/// Each AllocationFailure has the next number, and a thread takes the number of its first trial.
std::atomic<long> trial{0};
thread_local long trial_of_thread = -1;

void* plain_memory(std::size_t bytes, std::align_val_t alignment) noexcept {
    void* memory = nullptr;
    const std::size_t least = alignof(std::max_align_t);
    const std::size_t boundary = std::max(static_cast<std::size_t>(alignment), least);
    return ::posix_memalign(&memory, boundary, bytes) == 0 ? memory : nullptr;
}

void* memory_or_throw(std::size_t bytes, std::align_val_t alignment) {
    if (bytes >= cap_bytes) throw std::bad_alloc();
    if (trial_of_thread < 0) trial_of_thread = trial;
    if (const long count = allocations_to_fail; count > 0 && trial_of_thread == trial) {
        const long left = --allocations_to_skip;
        if (left < 0 && left >= -count) throw std::bad_alloc();
    }
    void* const memory = plain_memory(bytes, alignment);
    if (memory == nullptr) throw std::bad_alloc();
    return memory;
}

}  // namespace

MemoryCap::MemoryCap(std::size_t bytes) { cap_bytes = bytes; }

MemoryCap::~MemoryCap() { cap_bytes = no_cap; }

AllocationFailure::AllocationFailure(long skipped, long count) {
    trial_of_thread = ++trial;
    allocations_to_skip = skipped;
    allocations_to_fail = count;
}

AllocationFailure::~AllocationFailure() { allocations_to_fail = 0; }

bool AllocationFailure::has_struck() const { return allocations_to_skip < 0; }

}  // namespace ffdn::test

using ffdn::test::memory_or_throw;
using ffdn::test::plain_memory;
using Alignment = std::align_val_t;
using NoThrow = const std::nothrow_t&;

// A sanitizer has its own version of each form, which would not match ours. So all are replaced.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
void* operator new(std::size_t bytes) { return memory_or_throw(bytes, {}); }
void* operator new[](std::size_t bytes) { return memory_or_throw(bytes, {}); }
void* operator new(std::size_t bytes, Alignment to) { return memory_or_throw(bytes, to); }
void* operator new[](std::size_t bytes, Alignment to) { return memory_or_throw(bytes, to); }
void* operator new(std::size_t bytes, NoThrow) noexcept { return plain_memory(bytes, {}); }
void* operator new[](std::size_t bytes, NoThrow) noexcept { return plain_memory(bytes, {}); }
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete[](void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }
void operator delete[](void* memory, std::size_t) noexcept { std::free(memory); }
void operator delete(void* memory, Alignment) noexcept { std::free(memory); }
void operator delete[](void* memory, Alignment) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t, Alignment) noexcept { std::free(memory); }
void operator delete[](void* memory, std::size_t, Alignment) noexcept { std::free(memory); }
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
