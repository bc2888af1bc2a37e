#include "server/audio/backends/alsa/cards.hpp"

#include <cerrno>

#include <unistd.h>

#include "server/audio/backends/alsa/handles.hpp"

namespace ffdn {
namespace {

/// Null if it doesn't open.
AlsaHandle<snd_ctl_t> open_alsa_control(const std::string& name) {
    snd_ctl_t* control = nullptr;
    const bool opened = snd_ctl_open(&control, name.c_str(), SND_CTL_NONBLOCK) >= 0;
    return AlsaHandle<snd_ctl_t>(opened ? control : nullptr);
}

std::vector<CardPcm> pcms_of_card(int card) {
    std::vector<CardPcm> pcms;
    const auto control = open_alsa_control("hw:" + std::to_string(card));
    const auto card_info = alsa_new(snd_ctl_card_info_malloc);
    if (!control || snd_ctl_card_info(control.get(), card_info.get()) < 0) return pcms;

    const auto info = alsa_new(snd_pcm_info_malloc);
    for (int device = -1; snd_ctl_pcm_next_device(control.get(), &device) >= 0 && device >= 0;) {
        CardPcm& pcm = pcms.emplace_back();
        pcm.card_id = snd_ctl_card_info_get_id(card_info.get());
        pcm.card_name = snd_ctl_card_info_get_name(card_info.get());
        pcm.device = device;
        const auto exists = [&](PcmDirection direction) {
            snd_pcm_info_set_device(info.get(), device);
            snd_pcm_info_set_subdevice(info.get(), 0);
            snd_pcm_info_set_stream(info.get(), alsa_stream_of(direction));
            if (snd_ctl_pcm_info(control.get(), info.get()) < 0) return false;
            pcm.pcm_id = snd_pcm_info_get_id(info.get());
            return true;
        };
        pcm.captures = exists(PcmDirection::capture);
        pcm.plays = exists(PcmDirection::playback);
    }
    return pcms;
}

/// A device cgroup refuses with EPERM, and a file's mode with EACCES.
std::vector<std::string> closed_cards() {
    constexpr int most_cards = 32;
    std::vector<std::string> names;
    for (int card = 0; card < most_cards; ++card) {
        const std::string node = "/dev/snd/controlC" + std::to_string(card);
        if (access(node.c_str(), R_OK | W_OK) != 0 && (errno == EACCES || errno == EPERM)) {
            names.push_back("hw:" + std::to_string(card));
        }
    }
    return names;
}

/// Gives 0 if it doesn't open.
std::size_t own_channels_of(const std::string& name, PcmDirection direction) {
    AlsaHandle<snd_pcm_t> pcm;
    const auto params = alsa_new(snd_pcm_hw_params_malloc);
    unsigned channels = 0;
    if (open_alsa_pcm(pcm, name, direction, SND_PCM_NO_AUTO_CHANNELS) >= 0 &&
        snd_pcm_hw_params_any(pcm.get(), params.get()) >= 0) {
        snd_pcm_hw_params_get_channels_max(params.get(), &channels);
    }
    return channels;
}

/// Only ALSA's account of a PCM names the plug-ins that it is made of.
bool leads_to_pulseaudio(snd_pcm_t* pcm) {
    const auto output = alsa_new(snd_output_buffer_open);
    snd_pcm_dump(pcm, output.get());
    char* text = nullptr;
    const std::size_t size = snd_output_buffer_string(output.get(), &text);
    return std::string_view(text, size).find("PulseAudio") != std::string_view::npos;
}

PcmProbe probe_pcm(const std::string& name, PcmDirection direction) {
    AlsaHandle<snd_pcm_t> pcm;
    const auto params = alsa_new(snd_pcm_hw_params_malloc);
    int result = open_alsa_pcm(pcm, name, direction);
    if (result >= 0) result = snd_pcm_hw_params_any(pcm.get(), params.get());
    if (result < 0) return {.error = -result};

    PcmProbe probe{.is_hardware = snd_pcm_type(pcm.get()) == SND_PCM_TYPE_HW};
    const auto info = alsa_new(snd_pcm_info_malloc);
    if (snd_pcm_info(pcm.get(), info.get()) >= 0 && snd_pcm_info_get_card(info.get()) >= 0) {
        const std::vector<CardPcm> pcms = pcms_of_card(snd_pcm_info_get_card(info.get()));
        if (!pcms.empty()) probe.card_id = pcms.front().card_id;
        probe.device = static_cast<int>(snd_pcm_info_get_device(info.get()));
    }

    const auto formats = alsa_new(snd_pcm_format_mask_malloc);
    snd_pcm_hw_params_get_format_mask(params.get(), formats.get());
    for (int number = 0; number <= SND_PCM_FORMAT_LAST; ++number) {
        const auto format = static_cast<snd_pcm_format_t>(number);
        const char* const word = snd_pcm_format_name(format);
        if (word != nullptr && snd_pcm_format_mask_test(formats.get(), format) != 0) {
            probe.formats.emplace_back(word);
        }
    }

    unsigned channels = 0;
    snd_pcm_hw_params_get_channels_max(params.get(), &channels);
    probe.channels = channels;
    unsigned rate = 48000;
    snd_pcm_hw_params_set_rate_near(pcm.get(), params.get(), &rate, nullptr);
    probe.sample_rate = static_cast<int>(rate);

    snd_pcm_uframes_t buffer = 0;
    snd_pcm_hw_params_set_channels_first(pcm.get(), params.get(), &channels);
    snd_pcm_format_t format{};
    snd_pcm_hw_params_set_format_first(pcm.get(), params.get(), &format);
    if (snd_pcm_hw_params_get_buffer_size(params.get(), &buffer) >= 0) probe.fixed_buffer = buffer;
    probe.leads_to_pulseaudio = leads_to_pulseaudio(pcm.get());

    pcm.reset();  // a card opens only once at a time
    probe.own_channels = probe.is_hardware ? probe.channels : own_channels_of(name, direction);
    return probe;
}

}  // namespace

AlsaSurvey survey_alsa() {
    // alsa-lib reads asound.conf, and each card's own definition of `default`, only once. It would
    // miss an edit, and treat a new card as whichever had that number before.
    snd_config_update_free_global();

    AlsaSurvey survey{.probe = probe_pcm, .closed_cards = closed_cards()};
    for (int card = -1; snd_card_next(&card) >= 0 && card >= 0;) {
        const std::vector<CardPcm> pcms = pcms_of_card(card);
        survey.pcms.insert(survey.pcms.end(), pcms.begin(), pcms.end());
    }
    return survey;
}

bool has_default_alsa_control() { return open_alsa_control("default") != nullptr; }

}  // namespace ffdn
