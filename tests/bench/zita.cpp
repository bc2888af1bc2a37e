#include "tests/bench/zita.hpp"

#include <stdexcept>
#include <string>
#include <string_view>

#include <dlfcn.h>

namespace ffdn::bench {
namespace {

constexpr unsigned long audio_ports = 4;

const LADSPA_Descriptor* find_plugin() {
    for (const std::string folder : {"/usr/lib", "/usr/lib64", "/usr/local/lib"}) {
        void* library = dlopen((folder + "/ladspa/zita-reverbs.so").c_str(), RTLD_NOW);
        if (library == nullptr) continue;
        const auto describe =
            reinterpret_cast<LADSPA_Descriptor_Function>(dlsym(library, "ladspa_descriptor"));
        for (unsigned long index = 0; describe(index) != nullptr; ++index) {
            if (std::string_view(describe(index)->Label) == "zita-reverb") return describe(index);
        }
    }
    throw std::runtime_error("zita-reverb is missing: install the package rev-plugins");
}

}  // namespace

Zita::Zita(unsigned long sample_rate)
    : plugin_(find_plugin()), instance_(plugin_->instantiate(plugin_, sample_rate)) {
    for (std::size_t k = 0; k < controls_.size(); ++k) {
        plugin_->connect_port(instance_, audio_ports + k, &controls_[k]);
    }
    plugin_->activate(instance_);
}

Zita::~Zita() { plugin_->cleanup(instance_); }

void Zita::process(const float* const* inputs, float* const* outputs, std::size_t frames) {
    for (const unsigned long side : {0, 1}) {
        plugin_->connect_port(instance_, side, const_cast<float*>(inputs[side]));
        plugin_->connect_port(instance_, 2 + side, outputs[side]);
    }
    plugin_->run(instance_, frames);
}

}  // namespace ffdn::bench
