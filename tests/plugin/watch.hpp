// Counts what the audio thread must never do. A sanitizer brings its own allocator, so under one
// only locks are counted.
#pragma once

namespace ffdn::test {

/// How often this thread has allocated, freed or locked a mutex.
long forbidden_calls();

}  // namespace ffdn::test
