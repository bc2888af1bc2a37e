#include "server/audio/backends/rtaudio/pulse_hook.hpp"

#include <dlfcn.h>
#include <pulse/simple.h>

namespace ffdn {
namespace {

thread_local const PulseDevice* hooked_sink = nullptr;
thread_local const PulseDevice* hooked_source = nullptr;

}  // namespace

RtAudioPulseHook::RtAudioPulseHook(const PulseDevice& sink, const PulseDevice* source) {
    hooked_sink = &sink;
    hooked_source = source;
}

RtAudioPulseHook::~RtAudioPulseHook() { hooked_sink = hooked_source = nullptr; }

}  // namespace ffdn

// The parameters have the names that libpulse's header gives them.
extern "C" pa_simple* pa_simple_new(const char* server, const char* name, pa_stream_direction_t dir,
                                    const char* dev, const char* stream_name,
                                    const pa_sample_spec* ss, const pa_channel_map* map,
                                    const pa_buffer_attr* attr, int* error) {
    if (const ffdn::PulseDevice* const device =
            dir == PA_STREAM_RECORD ? ffdn::hooked_source : ffdn::hooked_sink) {
        dev = device->name.c_str();
        map = &device->channel_map;
    }
    const auto original =
        reinterpret_cast<decltype(&pa_simple_new)>(dlsym(RTLD_NEXT, "pa_simple_new"));
    if (original == nullptr) return nullptr;
    return original(server, name, dir, dev, stream_name, ss, map, attr, error);
}
