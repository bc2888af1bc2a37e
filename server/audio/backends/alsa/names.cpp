#include "server/audio/backends/alsa/names.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <system_error>
#include <utility>

#include "core/parameters/words.hpp"

namespace ffdn {

const char* const alsa_permission_denied = "permission is denied; join the group audio";

namespace {

using PcmNames = std::vector<std::string>;
using PcmSpelling = std::string (CardPcm::*)() const;

/// RtAudio 6's names for the two PCMs that it knows beside the cards.
constexpr std::array<std::pair<std::string_view, const char*>, 2> rtaudio_6_plugins{
    {{"default alsa device", "default"}, {"pulseaudio sound server", "pulse"}}};

/// ALSA has many errors for a name that leads nowhere, but few for a device that is there.
bool pcm_exists(const PcmProbe& probe) {
    return probe.error == 0 || probe.error == EBUSY || probe.error == EACCES;
}

std::string quoted_pcms(const PcmNames& names) {
    std::string text;
    for (const std::string& name : names) text += (text.empty() ? "'" : ", '") + name + "'";
    return text;
}

/// Ends a sentence that says that a device is missing, since a closed card may be the one.
std::string about_closed_cards(const AlsaSurvey& alsa) {
    if (alsa.closed_cards.empty()) return "";
    return ". For " + quoted_pcms(alsa.closed_cards) + " " + alsa_permission_denied;
}

FoundPcm usable_pcm(FoundPcm found, PcmDirection direction) {
    const int error = found.probe.error;
    if (error == 0) return found;
    const std::string cause = error == EBUSY    ? "it is busy, since another program has it open"
                              : error == EACCES ? alsa_permission_denied
                                                : std::generic_category().message(error);
    throw DeviceError(DeviceError::Kind::unusable, "ALSA can't open the " + word_for(direction) +
                                                       " '" + found.name + "': " + cause);
}

class PcmSearch {
public:
    PcmSearch(const AlsaSurvey& alsa, const std::string& name, PcmDirection direction)
        : alsa_(alsa), name_(name), folded_(lower_case(name)), direction_(direction) {}

    [[nodiscard]] std::optional<FoundPcm> find() const {
        if (is_default_name(name_)) return defined("default");
        if (const PcmNames whole = whole_matches(); !whole.empty()) {
            const PcmNames free = whole.size() > 1 ? those_free(whole) : whole;
            return take(free.empty() ? whole.front() : free.front());
        }
        // A part comes before a PCM of that name, as `hdmi` is, so that it keeps its card.
        const std::array parts{part_matches(&CardPcm::rtaudio_5_name),
                               part_matches(&CardPcm::rtaudio_6_name),
                               part_matches(&CardPcm::name)};
        if (parts[0].size() == 1) return take(parts[0].front());
        if (parts[1].size() == 1) return take(parts[1].front());
        if (std::optional<FoundPcm> found = defined(name_)) return found;

        for (const PcmNames& matches : parts) {
            // RtAudio's list leaves out what is busy, so there the part may have been unique.
            const PcmNames left = matches.size() > 1 ? those_free(matches) : matches;
            if (left.size() == 1) return take(left.front());
        }
        for (const PcmNames& matches : parts) {
            if (matches.empty()) continue;
            throw DeviceError(DeviceError::Kind::unusable,
                              "'" + name_ + "' fits more than one ALSA " + word_for(direction_) +
                                  ": " + quoted_pcms(matches));
        }
        for (const auto& [title, pcm] : rtaudio_6_plugins) {
            if (title.starts_with(folded_)) return defined(pcm);
        }
        return std::nullopt;
    }

private:
    template <typename Test>
    [[nodiscard]] PcmNames cards_where(Test test) const {
        PcmNames names;
        for (const CardPcm& pcm : alsa_.pcms) {
            if (pcm.has(direction_) && test(pcm)) names.push_back(pcm.name());
        }
        return names;
    }

    [[nodiscard]] PcmNames whole_matches() const {
        // One card's id may be the model's name of another, so the id comes first.
        PcmNames names = cards_where(
            [&](const CardPcm& pcm) { return pcm.name() == name_ || pcm.name() == name_ + ",0"; });
        if (!names.empty()) return names;
        return cards_where([&](const CardPcm& pcm) {
            return equal_ignoring_case(pcm.name(), name_) ||
                   equal_ignoring_case(pcm.rtaudio_5_name(), name_) ||
                   equal_ignoring_case(pcm.rtaudio_6_name(), name_);
        });
    }

    [[nodiscard]] PcmNames part_matches(PcmSpelling spelling) const {
        return cards_where([&](const CardPcm& pcm) {
            return lower_case((pcm.*spelling)()).find(folded_) != std::string::npos;
        });
    }

    [[nodiscard]] PcmNames those_free(PcmNames names) const {
        std::erase_if(names, [&](const std::string& name) {
            return alsa_.probe(name, direction_).error != 0;
        });
        return names;
    }

    [[nodiscard]] FoundPcm take(const std::string& pcm) const {
        return usable_pcm({pcm, pcm, alsa_.probe(pcm, direction_)}, direction_);
    }

    [[nodiscard]] std::optional<FoundPcm> defined(const std::string& pcm) const {
        const PcmProbe probe = alsa_.probe(pcm, direction_);
        if (!pcm_exists(probe)) return std::nullopt;
        return usable_pcm({pcm, pcm, probe}, direction_);
    }

    const AlsaSurvey& alsa_;
    std::string name_;
    std::string folded_;
    PcmDirection direction_;
};

}  // namespace

std::string word_for(PcmDirection direction) {
    return direction == PcmDirection::capture ? "input" : "output";
}

std::optional<FoundPcm> find_pcm(const AlsaSurvey& alsa, const std::string& name,
                                 PcmDirection direction) {
    return PcmSearch(alsa, name, direction).find();
}

FoundPcm find_pcm_again(const AlsaSurvey& alsa, const FoundPcm& lost, PcmDirection direction) {
    const PcmProbe& had = lost.probe;
    PcmNames names;
    if (had.card_id.empty()) {
        names = {lost.name};
    } else if (std::ranges::count(alsa.pcms, had.card_id, &CardPcm::card_id) > 0) {
        // ALSA's own PCMs, `default` among them, take the card as an argument.
        const std::string on_card =
            lost.name.substr(0, lost.name.find(':')) + ":CARD=" + had.card_id;
        names = {lost.name, on_card, on_card + ",DEV=" + std::to_string(had.device)};
    }

    std::optional<FoundPcm> refused;
    for (const std::string& name : names) {
        FoundPcm found{lost.name, name, alsa.probe(name, direction)};
        if (found.probe.error != 0) {
            if (pcm_exists(found.probe)) refused = found;
        } else if (found.probe.card_id == had.card_id && found.probe.device == had.device) {
            return found;
        }
    }
    if (refused) return usable_pcm(*refused, direction);
    using enum DeviceError::Kind;
    throw DeviceError(alsa.closed_cards.empty() ? no_device : no_such_name,
                      "the ALSA " + word_for(direction) + " '" + lost.name + "' has not come back" +
                          about_closed_cards(alsa));
}

DeviceError no_such_pcm(const AlsaSurvey& alsa, const std::string& name, PcmDirection direction) {
    const bool has_default = pcm_exists(alsa.probe("default", direction));
    if (!has_default && alsa.pcms.empty() && alsa.closed_cards.empty() &&
        (is_default_name(name) || alsa.probe(name, direction).error == ENOENT)) {
        return {DeviceError::Kind::no_device, "ALSA has no device"};
    }
    PcmNames names;
    if (has_default) names.emplace_back("default");
    for (const CardPcm& pcm : alsa.pcms) {
        if (pcm.has(direction)) names.push_back(pcm.name());
    }
    // A PCM that is defined may still fail, and then ALSA's reason is the only clue.
    const int error = alsa.probe(name, direction).error;
    const std::string reason =
        error == 0 || error == ENOENT ? "" : " (" + std::generic_category().message(error) + ")";
    return {DeviceError::Kind::no_such_name,
            "ALSA has no " + word_for(direction) + " '" + name + "'" + reason + "; it has " +
                (names.empty() ? "none" : quoted_pcms(names)) + about_closed_cards(alsa)};
}

}  // namespace ffdn
