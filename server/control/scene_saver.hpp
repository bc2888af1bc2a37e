// Takes the scene list to the disk, one write at a time. A change acts at once, since OSC clients
// don't wait for a reply, and is taken back if the disk refuses it. For the control thread.
#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "server/control/host.hpp"
#include "server/control/scene_list.hpp"

namespace ffdn {

class SceneSaver {
public:
    /// Takes the list that the disk still has.
    using TakeBack = std::function<void(const SceneList&)>;

    /// The disk is taken to have `list` as it is now. It outlives this.
    SceneSaver(Host& host, const SceneList& list, TakeBack take_back)
        : host_(host), list_(list), stored_(list), take_back_(std::move(take_back)) {}

    /// All the changes that come during one write share the next.
    void save_edit(Host::Stored done);
    /// After a recall, which stands even if the disk fails.
    void save_place();
    /// The list has reached the disk by other means.
    void note_stored() { stored_ = list_; }
    /// Whether the disk may lack a change.
    [[nodiscard]] bool is_busy() const { return is_writing_; }

private:
    void save();
    void start_write();
    void end_write(const std::optional<Refusal>& refusal);

    Host& host_;
    const SceneList& list_;
    SceneList stored_;
    TakeBack take_back_;

    SceneList being_written_;
    bool is_writing_ = false;
    bool is_due_ = false;
    /// Who waits for this write, and who for the next.
    std::vector<Host::Stored> writing_;
    std::vector<Host::Stored> waiting_;
};

}  // namespace ffdn
