// Which vector instructions the engine uses. Not for the audio thread.
#pragma once

#include <string_view>
#include <vector>

namespace ffdn {

/// Those that this build and processor have, weakest first: some of `scalar`, `sse4`, `avx2`,
/// `avx512` and `neon`.
std::vector<std::string_view> available_instruction_sets();

/// The best of them, capped by the environment variable FFDN_SIMD. Engines built from now on use
/// it. Throws std::invalid_argument if that variable names no instruction set.
std::string_view instruction_set();

}  // namespace ffdn
