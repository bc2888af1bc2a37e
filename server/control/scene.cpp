#include "server/control/scene.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

bool lacks_network(const ReverbState& reverb, const SceneReverb& part) {
    return part.settings.ffm == MatrixType::custom && !reverb.why_no_custom.empty();
}

}  // namespace

void SceneContent::read_once() const {
    const std::scoped_lock lock(mutex_);
    if (!read_) return;
    try {
        reverbs_ = read_();
    } catch (const std::runtime_error& error) {
        problem_ = error.what();
    }
    read_ = nullptr;
}

const SceneReverbs& SceneContent::reverbs() const {
    read_once();
    return reverbs_;
}

const std::string& SceneContent::problem() const {
    read_once();
    return problem_;
}

const SceneReverb* SceneContent::part_of(const ReverbState& reverb) const {
    const SceneReverbs& all = reverbs();
    const auto found = std::ranges::find(all, reverb.name, &SceneReverb::name);
    return found != all.end() ? &*found : nullptr;
}

SceneReverb scene_part(const ReverbState& reverb) {
    SceneReverb part{reverb.name,          reverb.sound().settings, reverb.preset,
                     reverb.setlist_place, reverb.mute_is_chosen,   reverb.is_muted_by_panic};
    // A sound that waits for the disk counts as having its new name already.
    if (!reverb.being_saved_as.empty()) part.preset = reverb.being_saved_as.back();
    part.settings.mute &= reverb.mute_is_chosen;
    return part;
}

Settings as_recalled(const ReverbState& reverb, const SceneReverb& part) {
    Settings wanted = part.settings;
    if (lacks_network(reverb, part)) wanted.ffm = Settings{}.ffm;
    if (!part.mute_is_chosen && !reverb.mute_is_chosen) wanted.mute = reverb.settings.mute;
    return reverb.within_limits(wanted);
}

bool would_change(std::span<const ReverbState> reverbs, const SceneContent& content) {
    return std::ranges::any_of(reverbs, [&](const ReverbState& reverb) {
        const SceneReverb* part = content.part_of(reverb);
        return part != nullptr && as_recalled(reverb, *part) != reverb.sound().settings;
    });
}

std::string describe_misfit(const Scene& scene, std::span<const ReverbState> reverbs) {
    const std::string subject = "scene " + in_quotes(scene.name);
    const SceneContent& content = *scene.content;
    if (!content.problem().empty()) return subject + " can't be read: " + content.problem();

    std::string gone;
    std::string lacking;
    std::string without_network;
    const auto add = [](std::string& names, const std::string& name) {
        names += (names.empty() ? "" : ", ") + name;
    };
    for (const SceneReverb& part : content.reverbs()) {
        if (std::ranges::count(reverbs, part.name, &ReverbState::name) == 0) add(gone, part.name);
    }
    for (const ReverbState& reverb : reverbs) {
        const SceneReverb* part = content.part_of(reverb);
        if (part == nullptr) {
            add(lacking, reverb.name);
        } else if (lacks_network(reverb, *part)) {
            add(without_network, reverb.name);
        }
    }

    std::string misfits;
    const auto tell = [&](const std::string& what, const std::string& names) {
        if (!names.empty()) misfits += (misfits.empty() ? " " : "; it ") + what + names;
    };
    tell("has settings for a reverb that is not configured: ", gone);
    tell("leaves alone a reverb that it lacks: ", lacking);
    tell("plays " + std::string(name_of(Settings{}.ffm)) +
             " for ffm custom where there is no network file: ",
         without_network);
    return misfits.empty() ? misfits : subject + misfits;
}

}  // namespace ffdn
