// The plug-in as LV2's tables of C functions.
#pragma once

#include <cstdint>

#include <lv2/core/lv2.h>

namespace ffdn::plugin {

/// One for each of `variants`, and then null.
const LV2_Descriptor* descriptor(std::uint32_t index);

}  // namespace ffdn::plugin
