// Owners for alsa-lib's objects.
#pragma once

#include <memory>
#include <new>
#include <string>

#include <alsa/asoundlib.h>

#include "server/audio/backends/alsa/cards.hpp"

namespace ffdn {

struct AlsaRelease {
    void operator()(snd_pcm_t* pcm) const { snd_pcm_close(pcm); }
    void operator()(snd_output_t* output) const { snd_output_close(output); }
    void operator()(snd_ctl_t* control) const { snd_ctl_close(control); }
    void operator()(snd_ctl_card_info_t* info) const { snd_ctl_card_info_free(info); }
    void operator()(snd_pcm_info_t* info) const { snd_pcm_info_free(info); }
    void operator()(snd_pcm_hw_params_t* params) const { snd_pcm_hw_params_free(params); }
    void operator()(snd_pcm_sw_params_t* params) const { snd_pcm_sw_params_free(params); }
    void operator()(snd_pcm_format_mask_t* mask) const { snd_pcm_format_mask_free(mask); }
};

template <typename Object>
using AlsaHandle = std::unique_ptr<Object, AlsaRelease>;

/// As in `alsa_new(snd_pcm_info_malloc)`.
template <typename Object>
AlsaHandle<Object> alsa_new(int (*allocate)(Object**)) {
    Object* object = nullptr;
    if (allocate(&object) < 0) throw std::bad_alloc();
    return AlsaHandle<Object>(object);
}

inline snd_pcm_stream_t alsa_stream_of(PcmDirection direction) {
    return direction == PcmDirection::capture ? SND_PCM_STREAM_CAPTURE : SND_PCM_STREAM_PLAYBACK;
}

/// Returns ALSA's result. Neither this nor a later transfer waits for the device.
inline int open_alsa_pcm(AlsaHandle<snd_pcm_t>& handle, const std::string& name,
                         PcmDirection direction, int mode = 0) {
    snd_pcm_t* pcm = nullptr;
    const int result =
        snd_pcm_open(&pcm, name.c_str(), alsa_stream_of(direction), SND_PCM_NONBLOCK | mode);
    if (result >= 0) handle.reset(pcm);
    return result;
}

}  // namespace ffdn
