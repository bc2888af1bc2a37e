// A scene: the whole state of every reverb, by value. For any thread but the audio thread.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "server/control/reverb.hpp"

namespace ffdn {

/// One reverb's part of a scene. The members mean what those of a ReverbState do.
struct SceneReverb {
    std::string name{};
    Settings settings{};
    std::string preset{};
    std::size_t setlist_place = 0;
    /// If not, `mute` is off here, but a recall doesn't open a reverb that was muted for a default
    /// input. So a show that was made on a muted laptop plays in the theatre, and the reverse is
    /// safe.
    bool mute_is_chosen = false;
    bool is_muted_by_panic = false;

    bool operator==(const SceneReverb&) const = default;
};

/// In the order of the configuration that they were saved with.
using SceneReverbs = std::vector<SceneReverb>;

/// What a scene holds. It never changes, so lists and threads share it. One that is on the disk is
/// read when it is first needed, so that a long show doesn't delay the start.
class SceneContent {
public:
    explicit SceneContent(SceneReverbs reverbs) : reverbs_(std::move(reverbs)) {}
    /// `read` throws std::runtime_error if the file is damaged.
    explicit SceneContent(std::function<SceneReverbs()> read) : read_(std::move(read)) {}

    /// None, if it can't be read.
    [[nodiscard]] const SceneReverbs& reverbs() const;
    /// Why it can't be read, or nothing.
    [[nodiscard]] const std::string& problem() const;
    /// Null if it lacks that reverb.
    [[nodiscard]] const SceneReverb* part_of(const ReverbState& reverb) const;

private:
    void read_once() const;

    mutable std::mutex mutex_;
    /// Empty once it has been read.
    mutable std::function<SceneReverbs()> read_;
    mutable SceneReverbs reverbs_;
    mutable std::string problem_;
};

struct Scene {
    std::string name{};
    double fade_seconds = 0;
    std::shared_ptr<const SceneContent> content{};

    bool operator==(const Scene&) const = default;
};

/// The reverb as it will be once its fades are over.
SceneReverb scene_part(const ReverbState& reverb);

/// The settings that recalling its part would give the reverb.
Settings as_recalled(const ReverbState& reverb, const SceneReverb& part);

/// Whether a recall would change any setting, once the fades that are under way are over.
bool would_change(std::span<const ReverbState> reverbs, const SceneContent& content);

/// What of the scene can't be recalled on these reverbs, as one sentence. Empty if it all can.
std::string describe_misfit(const Scene& scene, std::span<const ReverbState> reverbs);

}  // namespace ffdn
