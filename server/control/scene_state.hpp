// What the control side knows of the show: its scenes, and the last recall. Plain data, for any
// thread but the audio thread.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "server/control/scene_list.hpp"

namespace ffdn {

/// What `undo` goes back to, on a reverb that has had no edit since the last recall.
struct BeforeRecall {
    std::shared_ptr<const SceneContent> content;
    SceneList::Position position;
};

struct SceneFade {
    /// On the audio's clock.
    std::uint64_t start_frame = 0;
    double seconds = 0;
};

struct SceneState {
    SceneList list{};
    std::optional<BeforeRecall> before_recall{};
    SceneFade fade{};

    /// Inserts, removes or moves a scene, so that the position for `undo` follows it too.
    void reorder(const auto& edit) {
        if (before_recall) {
            SceneList earlier = list;
            earlier.go_to(before_recall->position);
            edit(earlier);
            before_recall->position = earlier.position();
        }
        edit(list);
    }
};

}  // namespace ffdn
