// Makes `new` throw on demand, on every thread. Linking failing_allocator.cpp replaces the
// program's allocation functions, so such tests have a program of their own.
#pragma once

#include <cstddef>

namespace ffdn::test {

/// While it lives, every allocation of at least this many bytes fails.
class MemoryCap {
public:
    explicit MemoryCap(std::size_t bytes);
    ~MemoryCap();
    MemoryCap(const MemoryCap&) = delete;
    MemoryCap& operator=(const MemoryCap&) = delete;
};

/// While it lives, `skipped` allocations succeed, the next `count` fail, and the rest succeed.
/// It counts those of its own thread and of new threads. Threads that were already at work are left
/// alone, since what they do meanwhile depends on the scheduler.
class AllocationFailure {
public:
    explicit AllocationFailure(long skipped, long count = 1);
    ~AllocationFailure();
    AllocationFailure(const AllocationFailure&) = delete;
    AllocationFailure& operator=(const AllocationFailure&) = delete;

    [[nodiscard]] bool has_struck() const;
};

}  // namespace ffdn::test
