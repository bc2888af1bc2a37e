// The instruction sets that Highway compiles for. Include it before any of Highway's headers.
#pragma once

#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_DISABLED_TARGETS (~(HWY_SCALAR | HWY_SSE4 | HWY_AVX2 | HWY_AVX3 | HWY_NEON))
#define HWY_BROKEN_EMU128 1
