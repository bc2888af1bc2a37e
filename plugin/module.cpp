// The one symbol that a host looks for.
#include "plugin/entry.hpp"

LV2_SYMBOL_EXPORT const LV2_Descriptor* lv2_descriptor(std::uint32_t index) {
    return ffdn::plugin::descriptor(index);
}
