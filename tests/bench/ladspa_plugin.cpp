#include <stdexcept>
#include <vector>

#include <dlfcn.h>
#include <ladspa.h>

#include "core/dsp/denormals.hpp"
#include "tests/bench/plugins.hpp"

namespace ffdn::bench {
namespace {

const LADSPA_Descriptor& find_ladspa(const std::string& file, const std::string& label) {
    for (const std::string folder :
         {"/usr/lib/ladspa/", "/usr/lib64/ladspa/", "/usr/local/lib/ladspa/"}) {
        void* library = dlopen((folder + file).c_str(), RTLD_NOW);
        if (library == nullptr) continue;
        const auto describe =
            reinterpret_cast<LADSPA_Descriptor_Function>(dlsym(library, "ladspa_descriptor"));
        for (unsigned long index = 0; describe(index) != nullptr; ++index) {
            if (describe(index)->Label == label) return *describe(index);
        }
    }
    throw std::runtime_error("the LADSPA plug-in " + label + " of " + file + " isn't installed");
}

class LadspaPlugin {
public:
    LadspaPlugin(const LADSPA_Descriptor& plugin, Controls controls)
        : plugin_(plugin),
          instance_(plugin.instantiate(&plugin, plugin_rate), plugin.cleanup),
          values_(plugin.PortCount) {
        for (unsigned long port = 0; port < plugin.PortCount; ++port) {
            const LADSPA_PortDescriptor kind = plugin.PortDescriptors[port];
            if (LADSPA_IS_PORT_AUDIO(kind)) {
                (LADSPA_IS_PORT_INPUT(kind) ? inputs_ : outputs_).push_back(port);
                continue;
            }
            if (const auto given = controls.extract(plugin.PortNames[port]))
                values_[port] = given.mapped();
            plugin.connect_port(instance_.get(), port, &values_[port]);
        }
        if (!controls.empty())
            throw std::runtime_error("there is no control " + controls.begin()->first);
        if (plugin.activate != nullptr) plugin.activate(instance_.get());
    }

    void process(const float* const* inputs, float* const* outputs, std::size_t frames) {
        const FlushDenormals flush;
        for (const std::size_t side : {0, 1}) {
            plugin_.connect_port(instance_.get(), inputs_[side], const_cast<float*>(inputs[side]));
            plugin_.connect_port(instance_.get(), outputs_[side], outputs[side]);
        }
        plugin_.run(instance_.get(), frames);
    }

private:
    const LADSPA_Descriptor& plugin_;
    std::unique_ptr<void, void (*)(LADSPA_Handle)> instance_;
    std::vector<float> values_;
    std::vector<unsigned long> inputs_;
    std::vector<unsigned long> outputs_;
};

}  // namespace

Process ladspa_plugin(const std::string& file, const std::string& label, const Controls& controls) {
    return process_of(std::make_shared<LadspaPlugin>(find_ladspa(file, label), controls));
}

}  // namespace ffdn::bench
