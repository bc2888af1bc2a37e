// What a host keeps beside the controls: all of the loaded preset, so that a session needs no file,
// and what the howl guard has learnt. Not for the audio thread.
#pragma once

#include <optional>

#include <lv2/state/state.h>

#include "plugin/host.hpp"
#include "plugin/loaded_preset.hpp"

namespace ffdn::plugin {

/// The preset as a file would hold it. Empty if none is loaded.
inline constexpr const char* preset_text_uri = "urn:ffdn:preset_text";

struct SavedState {
    LoadedPreset preset{};
    /// Absent while the guard holds nothing down, as in every factory preset.
    std::optional<float> howl_ceiling{};
};

LV2_State_Status save_state(const SavedState& saved, const Host& host,
                            LV2_State_Store_Function store, LV2_State_Handle state);

/// A state may name a preset file in place of holding one. Throws FileError.
SavedState restore_state(const Host& host, LV2_State_Retrieve_Function retrieve,
                         LV2_State_Handle state, const LV2_Feature* const* features);

}  // namespace ffdn::plugin
