#include "server/settings/presets.hpp"

#include <algorithm>
#include <set>
#include <system_error>
#include <utility>

#include "core/parameters/utf8.hpp"
#include "core/parameters/values.hpp"
#include "core/parameters/words.hpp"
#include "server/settings/disk.hpp"
#include "server/settings/file_batch.hpp"

namespace ffdn {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view extension = ".yaml";

/// By name in folded case.
const std::map<std::string, Preset>& factory_presets() {
    static const auto presets = [] {
        std::map<std::string, Preset> all;
        for (const BuiltInFile& file : factory_preset_files()) {
            Preset preset = parse_preset(file.text, file.name);
            preset.is_factory = true;
            all.emplace(fold_case(preset.name), preset);
        }
        return all;
    }();
    return presets;
}

/// In order of name. Drafts and the leavings of editors and file managers start with a dot.
std::vector<fs::path> preset_files(const fs::path& folder) {
    std::vector<fs::path> files = list_folder(folder);
    std::erase_if(files, [](const fs::path& path) {
        const std::string ending = fold_case(path.extension().string());
        std::error_code ignored;
        return (ending != extension && ending != ".yml") || !fs::is_regular_file(path, ignored) ||
               path.filename().string().starts_with('.');
    });
    return files;
}

/// The factory presets of release 1. This list never grows, because a user's preset may already
/// have any other name. It then keeps that name, and hides the later factory preset.
constexpr std::string_view reserved_preset_names[] = {
    "arena",   "bloom", "booth",   "canyon", "cathedral", "chamber", "church", "classic",
    "endless", "hall",  "lattice", "mist",   "plate",     "room",    "spring", "studio"};

/// MIDI programs and `step/preset` go by the places in the list of presets, the user's included.
/// So the factory presets that came after release 1.1 are listed last, and a new one joins the end.
constexpr std::string_view added_preset_names[] = {"open_microphones"};

std::string listed_name(const fs::path& file) { return user_preset_name(file.stem().string()); }

}  // namespace

std::string user_preset_name(const std::string& name) {
    return std::ranges::count(reserved_preset_names, fold_case(name)) > 0 ? name + " (user)" : name;
}

void load_preset(const Preset& preset, Sound& sound) {
    sound = {with_preset(sound.settings, preset.settings), preset.name};
}

PresetLibrary::PresetLibrary(const fs::path& state_directory)
    : folder_(state_directory.empty() ? fs::path() : state_directory / "presets") {}

PresetLibrary::UserFile PresetLibrary::read_user_file(const fs::path& path, const Warn& warn) {
    try {
        std::string stamp = stamp_of(path);
        return {
            .path = path, .preset = read_preset(path, warn), .problem{}, .stamp = std::move(stamp)};
    } catch (const FileError& error) {
        return {path, std::nullopt, error.what()};
    }
}

void PresetLibrary::read_folder(const Warn& warn, const PresetLibrary* known) {
    list_files(warn);
    if (known != nullptr) {
        std::unique_lock lock(known->mutex_);
        const std::map<std::string, UserFile> earlier = known->user_;
        lock.unlock();
        for (auto& [key, file] : user_) {
            const auto old = earlier.find(key);
            if (old != earlier.end() && old->second.path == file.path &&
                !old->second.stamp.empty() && old->second.stamp == stamp_of(file.path)) {
                file = old->second;
            }
        }
    }
    while (!is_read()) read_more();
    warn_ = {};
}

void PresetLibrary::list_files(const Warn& warn) {
    if (folder_.empty()) return;
    const std::scoped_lock disk(disk_mutex_);
    std::map<std::string, UserFile> found;
    read_at_ = std::chrono::steady_clock::now();
    std::vector<fs::path> files;
    try {
        files = preset_files(folder_);
    } catch (const FileError& error) {
        warn(error.what());
    }
    for (const fs::path& path : files) {
        const auto skip = [&](const std::string& why) { warn(why + "; skipped this preset"); };
        if (found.size() == most_user_presets) {
            warn(folder_.string() + ": only the first " + std::to_string(most_user_presets) +
                 " presets are read");
            break;
        }
        const std::string name = listed_name(path);
        if (name != path.stem().string()) {
            warn(path.string() + ": a factory preset has this name, so it is listed as " +
                 in_quotes(name));
        } else if (factory_presets().contains(fold_case(name))) {
            warn(path.string() + ": it hides the factory preset of this name, until it is renamed");
        }
        if (const auto refusal = check_name(name, "preset")) {
            skip(path.string() + ": " + refusal->what());
        } else if (found.contains(fold_case(name))) {
            skip(path.string() + ": another file has the same name but for its case or ending");
        } else {
            found.emplace(fold_case(name), UserFile{path, Preset{.name = name}, {}, {}, false});
        }
    }
    const std::scoped_lock lock(mutex_);
    user_.swap(found);
    warn_ = warn;
}

std::optional<std::string> PresetLibrary::next_unread() const {
    const std::scoped_lock lock(mutex_);
    const auto unread =
        std::ranges::find_if(user_, [](const auto& entry) { return !entry.second.is_read; });
    return unread == user_.end() ? std::nullopt : std::optional(unread->first);
}

bool PresetLibrary::is_read() const { return !next_unread(); }

void PresetLibrary::read_more() {
    for (std::size_t bytes = 0; bytes < mebibyte;) {
        const std::optional<std::string> key = next_unread();
        if (!key) return;
        bytes += read_listed_file(*key);
    }
}

std::size_t PresetLibrary::read_listed_file(const std::string& key) const {
    const auto unread_file = [&]() -> UserFile* {
        const auto entry = user_.find(key);
        return entry == user_.end() || entry->second.is_read ? nullptr : &entry->second;
    };
    std::unique_lock lock(mutex_);
    const UserFile* const listed = unread_file();
    if (listed == nullptr) return 0;
    const fs::path path = listed->path;
    lock.unlock();

    UserFile file = read_user_file(path, warn_);
    if (file.preset) file.preset->name = listed_name(path);
    if (!file.preset) warn_(file.problem + "; skipped this preset");
    std::error_code error;
    const std::size_t bytes = fs::file_size(path, error);

    // Another thread may have saved or removed it meanwhile.
    lock.lock();
    if (UserFile* const still_unread = unread_file()) *still_unread = std::move(file);
    return error ? 0 : bytes;
}

void PresetLibrary::hold(Preset preset) {
    const std::string key = fold_case(preset.name);
    const std::filesystem::path path = preset.name + std::string(extension);
    const std::scoped_lock lock(mutex_);
    user_.insert_or_assign(key, UserFile{path, std::move(preset), {}});
}

void PresetLibrary::adopt(PresetLibrary& other) noexcept {
    const std::scoped_lock lock(mutex_, other.mutex_);
    std::erase_if(user_, [&](const auto& entry) { return entry.second.saved_at < other.read_at_; });
    std::erase_if(other.user_, [&](const auto& entry) {
        const auto removed = removed_at_.find(entry.first);
        return removed != removed_at_.end() && removed->second >= other.read_at_;
    });
    user_.merge(other.user_);
}

std::optional<Preset> PresetLibrary::find(std::string_view name) const {
    read_listed_file(fold_case(name));
    return peek(name);
}

std::optional<Preset> PresetLibrary::peek(std::string_view name) const {
    const std::string key = fold_case(name);
    const std::scoped_lock lock(mutex_);
    if (const auto file = user_.find(key); file != user_.end()) return file->second.preset;
    const auto factory = factory_presets().find(key);
    return factory == factory_presets().end() ? std::nullopt : std::optional(factory->second);
}

Preset PresetLibrary::named(std::string_view name) const {
    if (auto preset = find(name)) return *std::move(preset);
    const std::string sentence = explain_missing(name);
    if (excuse_) {
        excuse_(sentence);
        return {.name = std::string(name)};
    }
    const std::scoped_lock lock(mutex_);
    throw Refusal(user_.contains(fold_case(name)) ? ErrorCode::failed : ErrorCode::unknown,
                  sentence);
}

std::string PresetLibrary::explain_missing(std::string_view name) const {
    {
        const std::scoped_lock lock(mutex_);
        const auto file = user_.find(fold_case(name));
        if (file != user_.end()) return file->second.problem;
    }
    const std::vector<std::string> all = names();
    const std::vector<std::string_view> candidates(all.begin(), all.end());
    return "no preset " + in_quotes(name) + did_you_mean(name, candidates);
}

std::vector<std::string> PresetLibrary::names() const {
    std::vector<std::string> all;
    const std::scoped_lock lock(mutex_);
    for (const auto& [key, preset] : factory_presets()) {
        const bool is_added = std::ranges::count(added_preset_names, key) > 0;
        if (!is_added && !user_.contains(key)) all.push_back(preset.name);
    }
    for (const auto& [key, file] : user_) {
        if (file.preset) all.push_back(file.preset->name);
    }
    for (const std::string_view name : added_preset_names) {
        if (!user_.contains(std::string(name))) all.emplace_back(name);
    }
    return all;
}

std::vector<Preset> PresetLibrary::user_presets() const {
    while (const std::optional<std::string> key = next_unread()) read_listed_file(*key);
    std::vector<Preset> presets;
    const std::scoped_lock lock(mutex_);
    for (const auto& [key, file] : user_) {
        if (file.preset) presets.push_back(*file.preset);
    }
    return presets;
}

std::optional<Refusal> PresetLibrary::check_user_name(std::string_view name) const {
    const std::optional<Preset> preset = peek(name);
    if (!preset || !preset->is_factory) return check_name(name, "preset");
    return Refusal(ErrorCode::readonly,
                   in_quotes(name) + " is a factory preset; choose another name");
}

std::optional<Refusal> PresetLibrary::check_save(std::string_view name) const {
    if (auto refusal = check_user_name(name)) return refusal;
    const std::string key = fold_case(name);
    if (folder_.empty()) {
        return Refusal(ErrorCode::failed, "there is no state directory to save presets in");
    }
    const std::scoped_lock lock(mutex_);
    if (!user_.contains(key) && user_.size() >= most_user_presets) {
        return Refusal(ErrorCode::limit, "there are " + std::to_string(most_user_presets) +
                                             " user presets already; reuse a name");
    }
    return std::nullopt;
}

/// Asks the folder itself, where another program may have put or renamed a file since it was read.
PresetLibrary::UserFile PresetLibrary::file_to_save(std::string_view name) const {
    std::vector<fs::path> files = preset_files(folder_);
    const std::string key = fold_case(name);
    std::erase_if(files, [&](const fs::path& file) { return fold_case(listed_name(file)) != key; });
    if (files.empty()) {
        return {folder_ / (std::string(name) + std::string(extension)),
                Preset{.name = std::string(name)},
                {}};
    }
    if (files.size() > 1 && listed_name(files[0]) != name) {
        throw FileError(files[0].string(), "it and " + files[1].filename().string() +
                                               " both fit this name; rename one of them");
    }
    UserFile file = read_user_file(files[0], {});
    if (file.preset) file.preset->name = listed_name(file.path);
    return file;
}

std::optional<Refusal> PresetLibrary::save(const Preset& preset) {
    const std::string& name = preset.name;
    const std::scoped_lock disk(disk_mutex_);
    if (auto refusal = check_save(name)) return refusal;
    try {
        make_folder(folder_);
        UserFile file = file_to_save(name);
        if (!file.preset) {
            return Refusal(ErrorCode::failed, file.problem + "; that file is not overwritten");
        }
        file.preset->settings = with_preset({}, preset.settings);
        if (!preset.description.empty()) file.preset->description = preset.description;
        if (!preset.group.empty()) file.preset->group = preset.group;
        replace_file(file.path, preset_text(*file.preset));
        file.stamp = stamp_of(file.path);
        file.saved_at = std::chrono::steady_clock::now();
        const std::scoped_lock lock(mutex_);
        user_.insert_or_assign(fold_case(name), std::move(file));
    } catch (const FileError& error) {
        return Refusal(ErrorCode::failed, error.what());
    }
    return std::nullopt;
}

PresetLibrary::UserFile PresetLibrary::user_file(std::string_view name) const {
    if (named(name).is_factory) {
        throw Refusal(ErrorCode::readonly, in_quotes(name) + " is a factory preset");
    }
    const std::scoped_lock lock(mutex_);
    return user_.at(fold_case(name));
}

void PresetLibrary::note_removed(std::string_view name) {
    const auto now = std::chrono::steady_clock::now();
    const std::scoped_lock lock(mutex_);
    user_.erase(fold_case(name));
    // No reload takes this long.
    std::erase_if(removed_at_,
                  [&](const auto& entry) { return now - entry.second > std::chrono::minutes(5); });
    removed_at_.insert_or_assign(fold_case(name), now);
}

std::optional<Refusal> PresetLibrary::remove(std::string_view name) {
    const std::scoped_lock disk(disk_mutex_);
    try {
        remove_file(user_file(name).path);
        note_removed(name);
    } catch (const Refusal& refusal) {
        return refusal;
    } catch (const FileError& error) {
        return Refusal(ErrorCode::failed, error.what());
    }
    return std::nullopt;
}

std::optional<Refusal> PresetLibrary::rename(std::string_view name, std::string_view new_name) {
    const std::scoped_lock disk(disk_mutex_);
    if (auto refusal = check_user_name(new_name)) return refusal;
    try {
        UserFile file = user_file(name);
        // The folder may hold a file that was put there since it was read, or one that is damaged.
        for (const fs::path& other : preset_files(folder_)) {
            if (other != file.path && fold_case(listed_name(other)) == fold_case(new_name)) {
                return Refusal(ErrorCode::failed,
                               "there is a preset " + in_quotes(listed_name(other)) +
                                   " already; delete it first, or choose another name");
            }
        }
        const fs::path renamed = folder_ / (std::string(new_name) + std::string(extension));
        if (renamed != file.path) rename_file(file.path, renamed);
        note_removed(name);

        file.path = renamed;
        if (file.preset) file.preset->name = new_name;
        file.saved_at = std::chrono::steady_clock::now();
        const std::scoped_lock lock(mutex_);
        user_.insert_or_assign(fold_case(new_name), std::move(file));
    } catch (const Refusal& refusal) {
        return refusal;
    } catch (const FileError& error) {
        return Refusal(ErrorCode::failed, error.what());
    }
    return std::nullopt;
}

void PresetLibrary::stage(FileBatch& batch, const std::vector<Preset>& presets,
                          const IsNeeded& is_needed, const Warn& warn) {
    std::map<std::string, UserFile> next;
    // A file that has the preset already stays as it is, with any comments.
    std::set<fs::path> staying;
    for (const Preset& preset : presets) {
        const std::string key = fold_case(preset.name);
        if (const auto old = user_.find(key); old != user_.end() && old->second.preset == preset) {
            staying.insert(next.insert(*old).first->second.path);
            continue;
        }
        UserFile file{folder_ / (preset.name + std::string(extension)), preset, {}};
        batch.write(file.path, preset_text(preset));
        file.stamp = stamp_of(batch.source_of(file.path));
        next.emplace(key, std::move(file));
    }
    for (const auto& [key, file] : user_) {
        if (!file.preset || next.contains(key) || !is_needed(file.preset->name)) continue;
        staying.insert(next.emplace(key, file).first->second.path);
        warn("the preset " + in_quotes(file.preset->name) +
             " stays, because the configuration or a flag needs it");
    }
    if (next.size() > most_user_presets) {
        throw Refusal(ErrorCode::limit,
                      "with those that the configuration needs, there would be over " +
                          std::to_string(most_user_presets) + " user presets");
    }

    for (const fs::path& path : preset_files(folder_)) {
        if (staying.contains(path) || check_name(listed_name(path), "preset")) continue;
        const auto listed = user_.find(fold_case(listed_name(path)));
        const bool is_listed = listed != user_.end() && listed->second.path == path;
        if (is_listed && listed->second.preset) {
            batch.remove(path);
        } else if (!is_listed || next.size() == most_user_presets || !next.insert(*listed).second) {
            warn("a preset file that was skipped is set aside as presets/" +
                 batch.set_aside(path).filename().string());
        }
    }
    const std::scoped_lock lock(mutex_);
    user_.swap(next);
}

}  // namespace ffdn
