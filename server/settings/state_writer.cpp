#include "server/settings/state_writer.hpp"

#include <utility>

#include "core/parameters/words.hpp"
#include "server/common/log.hpp"

namespace ffdn {
namespace {

/// It has a file for each reverb, and one for the state file, whose name no reverb can have.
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
    const std::size_t bytes = write_state(directory_, all);
    for (const auto& [name, reverb] : reverbs) written_.insert(name);
    return bytes;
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
