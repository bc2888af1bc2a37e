#include "server/settings/show_store.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <map>
#include <system_error>

#include "server/common/failure.hpp"
#include "server/settings/file_batch.hpp"
#include "server/settings/state_writer.hpp"

namespace ffdn {
namespace {

namespace fs = std::filesystem;

std::string backup_name(std::uint64_t number) { return "show-" + std::to_string(number) + ".yaml"; }

/// By their numbers, which only rise: a computer with no battery may have any date.
std::map<std::uint64_t, fs::path> backups_in(const fs::path& folder) {
    std::map<std::uint64_t, fs::path> backups;
    for (const fs::path& file : list_folder(folder)) {
        const std::string name = file.filename().string();
        const std::size_t dash = name.find('-');
        if (dash == std::string::npos) continue;
        std::uint64_t number = 0;
        std::from_chars(name.data() + dash + 1, name.data() + name.size(), number);
        std::error_code ignored;
        if (name == backup_name(number) && is_regular_file(file, ignored))
            backups.emplace(number, file);
    }
    return backups;
}

/// Returns its name. One with the same bytes is used again, and then keeps its number.
std::string stage_backup(FileBatch& batch, const fs::path& directory, ShowReplacement& change) {
    const std::string bytes = show_text(change.before);
    if (bytes.size() > largest_show_file)
        change.notes.emplace_back("the backup is too large to be uploaded as it is");
    const fs::path folder = directory / "backups";
    auto backups = backups_in(folder);
    for (const auto& [number, file] : backups) {
        if (file_holds(file, bytes)) return "backups/" + backup_name(number);
    }
    const std::string name = backup_name(backups.empty() ? 1 : backups.rbegin()->first + 1);
    batch.write(folder / name, bytes);
    for (; backups.size() >= most_show_backups; backups.erase(backups.begin()))
        batch.remove(backups.begin()->second);
    return "backups/" + name;
}

}  // namespace

void replace_show(ShowReplacement& change, const fs::path& directory, Storage& storage,
                  PresetLibrary& presets, SceneStore& scenes) {
    const Warn note = [&](const std::string& line) { change.notes.push_back(line); };
    StateWriter& state = storage.state_writer();
    state.check_is_alone();
    FileBatch batch(directory);

    // The folder may have files that were added or edited since the daemon read it.
    PresetLibrary folder(directory);
    folder.read_folder([](const std::string&) {}, &presets);
    change.before.presets = folder.user_presets();
    change.backup = stage_backup(batch, directory, change);

    folder.stage(batch, change.next.presets, change.is_needed, note);
    state.stage(batch, change.next.reverbs);
    SceneStore::Written written = scenes.stage(batch, change.next.scenes, note);
    const std::optional<std::string> delay = batch.commit();

    presets.adopt(folder);
    // Nothing may be reported as a failure from here on.
    retry_until_done("taking on a show", [&] {
        // Or a write that was due would bring the old sound back.
        storage.save_state(change.next.reverbs);
        if (delay) note(*delay + "; restart the daemon, which then finishes storing the show");
    });
    survive("removing the old scenes", [&] { scenes.adopt(std::move(written)); });
}

void back_up_again(ShowReplacement& change, const fs::path& directory) {
    FileBatch batch(directory);
    const std::string name = stage_backup(batch, directory, change);
    if (const auto delay = batch.commit()) throw FileError(name, *delay);
    change.backup = name;
}

}  // namespace ffdn
