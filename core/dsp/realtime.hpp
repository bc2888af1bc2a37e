// Marks the audio thread's entry points, so that RealtimeSanitizer can watch them.
#pragma once

#if defined(__clang__) && __has_cpp_attribute(clang::nonblocking)
#define FFDN_NONBLOCKING [[clang::nonblocking]]
#else
#define FFDN_NONBLOCKING
#endif
