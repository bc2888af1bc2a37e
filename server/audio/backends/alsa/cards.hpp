// What ALSA has: the cards' PCM devices, and what any PCM name leads to. For the DeviceWatcher's
// thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace ffdn {

enum class PcmDirection : std::uint8_t { capture, playback };

/// One PCM device of a card.
struct CardPcm {
    /// Unlike the card's number, this depends on the order of plugging only if two would clash.
    std::string card_id{};
    /// The model, which two cards may share.
    std::string card_name{};
    std::string pcm_id{};
    int device = 0;
    bool captures = false;
    bool plays = false;

    [[nodiscard]] bool has(PcmDirection direction) const {
        return direction == PcmDirection::capture ? captures : plays;
    }
    [[nodiscard]] std::string name() const { return "hw:" + card_id + on_device(); }
    [[nodiscard]] std::string rtaudio_5_name() const { return "hw:" + card_name + on_device(); }
    [[nodiscard]] std::string rtaudio_6_name() const { return card_name + " (" + pcm_id + ")"; }

private:
    [[nodiscard]] std::string on_device() const { return "," + std::to_string(device); }
};

/// What opening a PCM for a moment has shown.
struct PcmProbe {
    /// A value of errno, or 0 if it opened.
    int error = 0;
    /// Empty if it leads to no card, as with a sound server's plug-in.
    std::string card_id{};
    int device = 0;
    /// Whether no plug-in stands before the card.
    bool is_hardware = false;
    std::size_t channels = 0;
    int sample_rate = 0;
    /// In ALSA's words, such as S24_3LE.
    std::vector<std::string> formats{};
    /// Those of the device itself. A plug in front of it takes any number, and mixes them.
    std::size_t own_channels = 0;
    /// In frames, if its buffer has only one length.
    std::size_t fixed_buffer = 0;
    bool leads_to_pulseaudio = false;
};

struct AlsaSurvey {
    /// In the order of the cards' numbers.
    std::vector<CardPcm> pcms{};
    std::function<PcmProbe(const std::string& name, PcmDirection direction)> probe{};
    /// Such as `hw:0`, for the cards that this user may not open. ALSA calls them absent.
    std::vector<std::string> closed_cards{};
};

/// Reads ALSA's configuration again, and lists the cards without opening their PCMs.
AlsaSurvey survey_alsa();

/// Whether the control device called `default` opens.
bool has_default_alsa_control();

}  // namespace ffdn
