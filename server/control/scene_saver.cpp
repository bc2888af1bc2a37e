#include "server/control/scene_saver.hpp"

#include <algorithm>
#include <iterator>
#include <new>

namespace ffdn {

void SceneSaver::save_edit(Host::Stored done) {
    waiting_.push_back(std::move(done));
    save();
}

void SceneSaver::save_place() {
    for (SceneList* fallback : {&stored_, &being_written_})
        fallback->go_to(fallback->position_of(list_.bookmark()));
    save();
}

void SceneSaver::save() {
    is_due_ = true;
    if (!is_writing_) start_write();
}

void SceneSaver::start_write() {
    writing_.swap(waiting_);
    is_writing_ = true;
    is_due_ = false;
    try {
        being_written_ = list_;
        host_.store_scenes(list_, [this](const auto& refusal) { end_write(refusal); });
    } catch (const Refusal& refusal) {
        end_write(refusal);
    } catch (const std::bad_alloc&) {
        end_write(Refusal(ErrorCode::failed, "there is not enough memory to save the scenes"));
    }
}

void SceneSaver::end_write(const std::optional<Refusal>& refusal) {
    is_writing_ = false;
    std::vector<Host::Stored> answered = std::exchange(writing_, {});
    if (refusal) {
        // Later changes were made on top of the one that failed, so they go with it.
        std::ranges::move(std::exchange(waiting_, {}), std::back_inserter(answered));
        take_back_(stored_);
    } else {
        stored_ = std::move(being_written_);
    }
    being_written_ = {};
    if (is_due_) start_write();
    for (const Host::Stored& done : answered) done(refusal);
}

}  // namespace ffdn
