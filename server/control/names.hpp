// The rules for the names of presets and scenes. For any thread but the audio thread.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "core/parameters/refusal.hpp"

namespace ffdn {

inline constexpr std::size_t longest_preset_name = 64;

/// Gives the rule that the name breaks, if any. `owner` is `preset` or `scene`.
std::optional<Refusal> check_name(std::string_view name, std::string_view owner);

}  // namespace ffdn
