// The two atom ports, through which a host names a preset file and hears which one is loaded. Built
// elsewhere, and run on the audio thread.
#pragma once

#include <optional>

#include <lv2/atom/forge.h>

#include "plugin/host.hpp"
#include "plugin/job.hpp"

namespace ffdn::plugin {

class Messages {
public:
    explicit Messages(const Host& host);

    /// Either may stay unconnected.
    const LV2_Atom_Sequence* input = nullptr;
    LV2_Atom_Sequence* output = nullptr;

    /// Puts the last file that this block's messages name into `file`, if they name any.
    void read(std::optional<FixedPath>& file) noexcept;

    /// Takes from a finished job what the host should hear.
    void take_news(Job& job) noexcept;

    /// Once for each block. What doesn't fit waits for the next.
    void write() noexcept;

private:
    [[nodiscard]] bool is_preset_file(const LV2_Atom* property) const noexcept;
    [[nodiscard]] bool has_room_for(std::size_t text_bytes) const noexcept;

    bool has_map_;
    LV2_Atom_Forge forge_{};
    LV2_URID get_;
    LV2_URID set_;
    LV2_URID property_;
    LV2_URID value_;
    LV2_URID preset_file_;
    LV2_URID state_changed_;

    FixedPath file_;
    bool owes_file_ = false;
    bool owes_state_change_ = false;
};

}  // namespace ffdn::plugin
