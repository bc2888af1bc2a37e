// Counts what the audio thread must never do, and stands in for the plug-in's clock. A sanitizer
// brings its own allocator, so under one only `new` and locks are counted.
#pragma once

namespace ffdn::test {

/// How often this thread has allocated, freed or locked a mutex.
long forbidden_calls();

/// What the plug-in reads as the time on this thread.
void set_clock(double seconds);

}  // namespace ffdn::test
