#include "server/settings/state_writer.hpp"

#include <utility>

#include "core/parameters/words.hpp"
#include "server/common/log.hpp"
#include "server/settings/file_batch.hpp"

namespace ffdn {
namespace {

/// It has a file for each reverb, and others whose names no reverb can have.
constexpr const char* lock_folder = ".locks";

bool differs_when_stored(const Sound& saved, Sound playing) {
    playing.settings.freeze = false;
    return saved != playing;
}

}  // namespace

StateWriter::StateWriter(std::filesystem::path directory, Warn warn)
    : directory_(std::move(directory)), warn_(std::move(warn)) {}

std::size_t StateWriter::write(const State& reverbs) {
    if (directory_.empty()) {
        throw FileError("state.yaml", "there is no state directory; give --state-dir");
    }
    const FileLock whole_file(state_file(directory_ / lock_folder));
    whole_file.lock();
    mark_directory();
    const std::size_t bytes = write_state(directory_, merged_with(reverbs));
    for (const auto& [name, reverb] : reverbs) written_.insert(name);
    return bytes;
}

void StateWriter::stage(FileBatch& batch, const State& reverbs) {
    const std::filesystem::path file = state_file(directory_);
    batch.write(is_symlink(file) ? weakly_canonical(absolute(file)) : file,
                state_text(merged_with(reverbs)));
}

const FileLock& StateWriter::mark_directory() {
    if (!mark_) mark_.emplace(directory_ / lock_folder / "daemons.lock").mark();
    return *mark_;
}

void StateWriter::check_is_alone() {
    if (directory_.empty())
        throw Refusal(ErrorCode::failed, "there is no state directory; give --state-dir");
    if (mark_directory().is_marked_by_another() || !owned_by_others_.empty()) {
        throw Refusal(ErrorCode::failed,
                      "another ffdnd has its presets and scenes in this state directory too; give "
                      "each its own --state-dir, and restart them");
    }
}

State StateWriter::merged_with(const State& reverbs) {
    State all = recover_state(directory_, warn_);
    bool replaces_a_sound = false;
    for (const auto& [name, reverb] : reverbs) {
        if (!owns(name)) continue;
        const auto old = all.find(name);
        replaces_a_sound |= old != all.end() && !written_.contains(name) &&
                            differs_when_stored(old->second.sound, reverb.sound);
        all.insert_or_assign(name, reverb);
    }
    if (replaces_a_sound) {
        const std::filesystem::path copy = back_up_state(directory_);
        log::info("the sound that was saved before is kept as ", copy.string());
    }
    return all;
}

bool StateWriter::release(const std::string& reverb) {
    written_.erase(reverb);
    return locks_.erase(reverb) > 0;
}

bool StateWriter::owns(const std::string& reverb) {
    if (owned_by_others_.contains(reverb)) return false;
    const auto lock = locks_.try_emplace(reverb, directory_ / lock_folder / reverb).first;
    if (lock->second.try_lock()) return true;
    locks_.erase(lock);
    owned_by_others_.insert(reverb);
    warn_("another ffdnd keeps a reverb named " + in_quotes(reverb) + " in " + directory_.string() +
          ", so this one's sound is not saved; give each its own --state-dir");
    return false;
}

}  // namespace ffdn
