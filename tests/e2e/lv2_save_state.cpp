// lv2_save_state URI PRESET FOLDER [SYMBOL VALUE]...: does what the user of a graphical host would.
// It loads a preset file into the plug-in, then moves some controls, and has lilv save the state.
#include <array>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <map>
#include <string>

#include <lilv/lilv.h>
#include <lv2/atom/forge.h>
#include <lv2/patch/patch.h>
#include <lv2/state/state.h>

namespace {

std::deque<std::string> uris;
std::map<std::string, float> controls;

LV2_URID map_uri(LV2_URID_Map_Handle /*handle*/, const char* uri) {
    LV2_URID urid = 0;
    while (urid < uris.size() && uris[urid] != uri) ++urid;
    if (urid == uris.size()) uris.emplace_back(uri);
    return urid + 1;
}

const char* unmap_uri(LV2_URID_Unmap_Handle /*handle*/, LV2_URID urid) {
    return uris.at(urid - 1).c_str();
}

const void* control_value(const char* symbol, void* /*context*/, std::uint32_t* size,
                          std::uint32_t* type) {
    *size = sizeof(float);
    *type = map_uri(nullptr, LV2_ATOM__Float);
    return &controls.at(symbol);
}

void connect_controls(const LilvPlugin* plugin, LilvInstance* instance, void* messages) {
    for (std::uint32_t index = 0; index < lilv_plugin_get_num_ports(plugin); ++index) {
        const LilvPort* port = lilv_plugin_get_port_by_index(plugin, index);
        const std::string symbol = lilv_node_as_string(lilv_port_get_symbol(plugin, port));
        LilvNode* initial = nullptr;
        lilv_port_get_range(plugin, port, &initial, nullptr, nullptr);
        if (symbol == "control") lilv_instance_connect_port(instance, index, messages);
        if (initial == nullptr) continue;
        controls[symbol] = lilv_node_as_float(initial);
        lilv_instance_connect_port(instance, index, &controls[symbol]);
    }
}

void write_request(LV2_Atom_Forge& forge, const char* path) {
    LV2_Atom_Forge_Frame sequence{};
    LV2_Atom_Forge_Frame object{};
    lv2_atom_forge_sequence_head(&forge, &sequence, 0);
    lv2_atom_forge_frame_time(&forge, 0);
    lv2_atom_forge_object(&forge, &object, 0, map_uri(nullptr, LV2_PATCH__Set));
    lv2_atom_forge_key(&forge, map_uri(nullptr, LV2_PATCH__property));
    lv2_atom_forge_urid(&forge, map_uri(nullptr, "urn:ffdn:preset_file"));
    lv2_atom_forge_key(&forge, map_uri(nullptr, LV2_PATCH__value));
    lv2_atom_forge_path(&forge, path, static_cast<std::uint32_t>(std::strlen(path)));
}

}  // namespace

int main(int count, char** words) {
    if (count < 4) return 2;
    LilvWorld* world = lilv_world_new();
    lilv_world_load_all(world);
    const LilvPlugin* plugin =
        lilv_plugins_get_by_uri(lilv_world_get_all_plugins(world), lilv_new_uri(world, words[1]));
    if (plugin == nullptr) return 1;

    LV2_URID_Map map{nullptr, map_uri};
    LV2_URID_Unmap unmap{nullptr, unmap_uri};
    const LV2_Feature map_feature{LV2_URID__map, &map};
    const std::array<const LV2_Feature*, 2> features{&map_feature, nullptr};
    LilvInstance* instance = lilv_plugin_instantiate(plugin, 48000, features.data());
    if (instance == nullptr) return 1;

    alignas(8) std::array<std::uint8_t, 8192> messages{};
    LV2_Atom_Forge forge{};
    lv2_atom_forge_init(&forge, &map);
    lv2_atom_forge_set_buffer(&forge, messages.data(), messages.size());
    write_request(forge, words[2]);
    connect_controls(plugin, instance, messages.data());
    lilv_instance_activate(instance);
    lilv_instance_run(instance, 0);

    lv2_atom_sequence_clear(reinterpret_cast<LV2_Atom_Sequence*>(messages.data()));
    for (int word = 4; word + 1 < count; word += 2) {
        controls[words[word]] = std::strtof(words[word + 1], nullptr);
    }
    lilv_instance_run(instance, 0);

    const LilvState* state = lilv_state_new_from_instance(
        plugin, instance, &map, nullptr, words[3], words[3], words[3], control_value, nullptr,
        LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE, nullptr);
    return lilv_state_save(world, &map, &unmap, state, nullptr, words[3], "state.ttl");
}
