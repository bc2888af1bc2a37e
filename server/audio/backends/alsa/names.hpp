// From a name in the configuration to an ALSA PCM. It reaches ALSA only through the survey.
#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "server/audio/backends/alsa/cards.hpp"
#include "server/audio/backends/devices.hpp"

namespace ffdn {

struct FoundPcm {
    /// For the log and the status.
    std::string name{};
    /// For alsa-lib. It differs once the card has come back under another number.
    std::string pcm{};
    PcmProbe probe{};

    /// A plug-in mixes all of a device's channels into a mono stream, and plays a mono stream on
    /// all of them. With two or more, it leaves each channel in its place.
    [[nodiscard]] std::size_t channels_to_open(std::size_t used) const {
        return std::max(used, std::min<std::size_t>(probe.own_channels, 2));
    }
};

extern const char* const alsa_permission_denied;

/// Takes the first of: a card's whole name, as listed or as RtAudio 5 or 6 spells it; a unique part
/// of RtAudio's names; a PCM that ALSA defines; a unique part of the listed names.
/// Gives nothing if none of them fits. Throws DeviceError if several do, or if it won't open.
std::optional<FoundPcm> find_pcm(const AlsaSurvey& alsa, const std::string& name,
                                 PcmDirection direction);

/// The same device of the same card, whatever `default` or a card's number may stand for by now.
/// Throws DeviceError.
FoundPcm find_pcm_again(const AlsaSurvey& alsa, const FoundPcm& lost, PcmDirection direction);

/// For a name that `find_pcm` has found nothing for.
DeviceError no_such_pcm(const AlsaSurvey& alsa, const std::string& name, PcmDirection direction);

/// "input" or "output".
std::string word_for(PcmDirection direction);

}  // namespace ffdn
