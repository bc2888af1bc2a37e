#include "plugin/messages.hpp"

#include <cstring>
#include <utility>

#include <lv2/atom/util.h>
#include <lv2/patch/patch.h>
#include <lv2/state/state.h>

namespace ffdn::plugin {

Messages::Messages(const Host& host)
    : has_map_(host.map != nullptr),
      get_(host.urid(LV2_PATCH__Get)),
      set_(host.urid(LV2_PATCH__Set)),
      property_(host.urid(LV2_PATCH__property)),
      value_(host.urid(LV2_PATCH__value)),
      preset_file_(host.urid(preset_file_uri)),
      state_changed_(host.urid(LV2_STATE__StateChanged)) {
    if (has_map_) lv2_atom_forge_init(&forge_, host.map);
}

bool Messages::is_preset_file(const LV2_Atom* property) const noexcept {
    return property != nullptr && property->type == forge_.URID &&
           reinterpret_cast<const LV2_Atom_URID*>(property)->body == preset_file_;
}

void Messages::read(std::optional<FixedPath>& file) noexcept {
    if (!has_map_ || input == nullptr) return;
    LV2_ATOM_SEQUENCE_FOREACH(input, event) {
        if (!lv2_atom_forge_is_object_type(&forge_, event->body.type)) continue;
        const auto* object = reinterpret_cast<const LV2_Atom_Object*>(&event->body);
        const LV2_Atom* property = nullptr;
        const LV2_Atom* value = nullptr;
        lv2_atom_object_get(object, property_, &property, value_, &value, 0);
        if (object->body.otype == get_) {
            owes_file_ = owes_file_ || property == nullptr || is_preset_file(property);
        } else if (object->body.otype == set_ && is_preset_file(property) && value != nullptr &&
                   (value->type == forge_.Path || value->type == forge_.String)) {
            const auto* text = reinterpret_cast<const char*>(value + 1);
            file.emplace(std::string_view(text, ::strnlen(text, value->size)));
        }
    }
}

void Messages::take_news(Job& job) noexcept {
    if (std::exchange(job.has_changed_state, false)) owes_state_change_ = true;
    if (!job.file_to_show) return;
    file_ = *job.file_to_show;
    job.file_to_show.reset();
    owes_file_ = true;
}

bool Messages::has_room_for(std::size_t text_bytes) const noexcept {
    constexpr std::size_t most_bytes_around_text = 80;
    return forge_.offset + most_bytes_around_text + text_bytes <= forge_.size;
}

void Messages::write() noexcept {
    if (!has_map_ || output == nullptr) return;
    // The host has put the room that there is where the size goes.
    lv2_atom_forge_set_buffer(&forge_, reinterpret_cast<std::uint8_t*>(output), output->atom.size);
    LV2_Atom_Forge_Frame sequence{};
    if (lv2_atom_forge_sequence_head(&forge_, &sequence, 0) == 0) return;

    LV2_Atom_Forge_Frame object{};
    if (const std::string_view path = file_.view(); owes_file_ && has_room_for(path.size())) {
        owes_file_ = false;
        lv2_atom_forge_frame_time(&forge_, 0);
        lv2_atom_forge_object(&forge_, &object, 0, set_);
        lv2_atom_forge_key(&forge_, property_);
        lv2_atom_forge_urid(&forge_, preset_file_);
        lv2_atom_forge_key(&forge_, value_);
        lv2_atom_forge_path(&forge_, path.data(), static_cast<std::uint32_t>(path.size()));
        lv2_atom_forge_pop(&forge_, &object);
    }
    if (owes_state_change_ && has_room_for(0)) {
        owes_state_change_ = false;
        lv2_atom_forge_frame_time(&forge_, 0);
        lv2_atom_forge_object(&forge_, &object, 0, state_changed_);
        lv2_atom_forge_pop(&forge_, &object);
    }
    lv2_atom_forge_pop(&forge_, &sequence);
}

}  // namespace ffdn::plugin
