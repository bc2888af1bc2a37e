#include <array>
#include <stdexcept>
#include <vector>

#include <lilv/lilv.h>
#include <lv2/atom/atom.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/options/options.h>
#include <lv2/urid/urid.h>
#include <lv2/worker/worker.h>

#include "core/dsp/denormals.hpp"
#include "tests/bench/plugins.hpp"

namespace ffdn::bench {
namespace {

LV2_URID urid_of(LV2_URID_Map_Handle /*handle*/, const char* uri) {
    static std::map<std::string, LV2_URID> known;
    return known.try_emplace(uri, known.size() + 1).first->second;
}

/// Some plug-ins insist on a worker, but need it only for messages, and get none here.
LV2_Worker_Status refuse_work(LV2_Worker_Schedule_Handle /*handle*/, std::uint32_t /*size*/,
                              const void* /*data*/) {
    return LV2_WORKER_ERR_NO_SPACE;
}

class Lv2Plugin {
public:
    Lv2Plugin(const std::string& uri, Controls controls) {
        lilv_world_load_all(world_.get());
        const LilvPlugin* plugin = lilv_plugins_get_by_uri(lilv_world_get_all_plugins(world_.get()),
                                                           node(uri.c_str()).get());
        if (plugin != nullptr)
            instance_.reset(lilv_plugin_instantiate(plugin, plugin_rate, feature_list_.data()));
        if (!instance_) throw std::runtime_error("the LV2 plug-in " + uri + " isn't installed");
        connect_ports(plugin, controls);
        if (!controls.empty())
            throw std::runtime_error("there is no control " + controls.begin()->first);
        lilv_instance_activate(instance_.get());
    }

    void process(const float* const* inputs, float* const* outputs, std::size_t frames) {
        const FlushDenormals flush;
        for (const std::size_t side : {0, 1}) {
            lilv_instance_connect_port(instance_.get(), inputs_[side],
                                       const_cast<float*>(inputs[side]));
            lilv_instance_connect_port(instance_.get(), outputs_[side], outputs[side]);
        }
        events_out_[0].atom.size = sizeof events_out_ - sizeof(LV2_Atom);
        lilv_instance_run(instance_.get(), static_cast<std::uint32_t>(frames));
    }

private:
    [[nodiscard]] std::unique_ptr<LilvNode, void (*)(LilvNode*)> node(const char* uri) const {
        return {lilv_new_uri(world_.get(), uri), lilv_node_free};
    }

    /// Takes from `controls` those that it finds.
    void connect_ports(const LilvPlugin* plugin, Controls& controls) {
        values_.resize(lilv_plugin_get_num_ports(plugin));
        lilv_plugin_get_port_ranges_float(plugin, nullptr, nullptr, values_.data());
        for (std::uint32_t index = 0; index < values_.size(); ++index) {
            const LilvPort* port = lilv_plugin_get_port_by_index(plugin, index);
            const auto is = [&](const char* kind) {
                return lilv_port_is_a(plugin, port, node(kind).get());
            };
            if (is(LV2_CORE__AudioPort)) {
                (is(LV2_CORE__InputPort) ? inputs_ : outputs_).push_back(index);
            } else if (is(LV2_ATOM__AtomPort)) {
                lilv_instance_connect_port(
                    instance_.get(), index,
                    is(LV2_CORE__InputPort) ? &no_events_ : events_out_.data());
            } else {
                const char* symbol = lilv_node_as_string(lilv_port_get_symbol(plugin, port));
                if (const auto given = controls.extract(symbol)) values_[index] = given.mapped();
                lilv_instance_connect_port(instance_.get(), index, &values_[index]);
            }
        }
    }

    LV2_URID_Map map_{nullptr, urid_of};
    LV2_Worker_Schedule schedule_{nullptr, refuse_work};
    std::array<LV2_Options_Option, 2> options_{
        {{LV2_OPTIONS_INSTANCE, 0, urid_of(nullptr, LV2_BUF_SIZE__maxBlockLength), sizeof(int),
          urid_of(nullptr, LV2_ATOM__Int), &longest_plugin_block}}};
    std::array<LV2_Feature, 3> features_{{{LV2_URID__map, &map_},
                                          {LV2_WORKER__schedule, &schedule_},
                                          {LV2_OPTIONS__options, options_.data()}}};
    std::array<const LV2_Feature*, 4> feature_list_{features_.data(), &features_[1], &features_[2]};
    LV2_Atom_Sequence no_events_{
        {sizeof(LV2_Atom_Sequence_Body), urid_of(nullptr, LV2_ATOM__Sequence)}, {}};
    std::array<LV2_Atom_Sequence, 256> events_out_{};

    std::vector<float> values_;
    std::vector<std::uint32_t> inputs_;
    std::vector<std::uint32_t> outputs_;
    std::unique_ptr<LilvWorld, void (*)(LilvWorld*)> world_{lilv_world_new(), lilv_world_free};
    std::unique_ptr<LilvInstance, void (*)(LilvInstance*)> instance_{nullptr, lilv_instance_free};
};

}  // namespace

Process lv2_plugin(const std::string& uri, const Controls& controls) {
    return process_of(std::make_shared<Lv2Plugin>(uri, controls));
}

}  // namespace ffdn::bench
