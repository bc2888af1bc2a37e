#include "server/settings/scene_store.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <mutex>
#include <system_error>
#include <utility>

#include "server/settings/disk.hpp"
#include "server/settings/file_batch.hpp"
#include "server/settings/recording_key.hpp"
#include "server/settings/scene_keys.hpp"

namespace ffdn {
namespace {

namespace fs = std::filesystem;

/// Scenes came with format 3.
constexpr int scene_format = 3;
constexpr std::size_t largest_list = 4 * mebibyte;

fs::path file_in(const fs::path& folder, const std::string& name) {
    return folder / (name + ".yaml");
}

std::string format_line() { return "format: " + std::to_string(scene_format) + "\n"; }

/// FNV-1a. It only has to spread the names, since files of one name are compared.
std::string hash_of(std::string_view bytes) {
    std::uint64_t hash = 0xcbf29ce484222325;
    for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
    std::array<char, 16> digits{};
    return {digits.data(), std::to_chars(digits.begin(), digits.end(), hash, 16).ptr};
}

bool is_own_name(std::string_view name) {
    return (name.starts_with("scene-") || name.starts_with("recording-")) &&
           name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") == name.npos;
}

std::string own_name_in(const YamlNode& node) {
    std::string name = node.text();
    if (!is_own_name(name)) node.fail("this is not the name of a scene's file or a recording's");
    return name;
}

/// Gives `use` the value of a file's only key beside `format`.
template <class Use>
auto read_key(const fs::path& file, std::string_view key, const Use& use) {
    const YamlTree tree =
        parse_yaml(read_file(file, largest_settings_file), file.string(), largest_settings_file);
    const YamlNode document(tree);
    check_format(document, scene_format);
    return use(YamlFields(document, {"format", key}).require(key));
}

}  // namespace

/// So that memory, too, has each recording once. Any thread that reads a scene may call it.
class SceneStore::Recordings {
public:
    RecordedReflections read(const fs::path& file) {
        const std::scoped_lock lock(mutex_);
        RecordedReflections& known = by_name_[file.stem().string()];
        if (known.is_empty()) known = read_key(file, recording_key, read_recording);
        return known;
    }

    void keep_only(const std::set<std::string>& names) {
        const std::scoped_lock lock(mutex_);
        std::erase_if(by_name_, [&](const auto& entry) { return !names.contains(entry.first); });
    }

private:
    std::mutex mutex_;
    std::map<std::string, RecordedReflections> by_name_;
};

SceneStore::SceneStore(const fs::path& state_directory)
    : folder_(state_directory.empty() ? fs::path() : state_directory / "scenes"),
      recordings_(std::make_shared<Recordings>()) {}

std::optional<std::string> SceneStore::list_on_disk() const {
    const fs::path file = file_in(folder_, "list");
    std::error_code error;
    if (folder_.empty() || (!fs::exists(file, error) && !error)) return std::nullopt;
    return read_file(file, largest_list);
}

SceneList SceneStore::read(const Warn& warn) {
    try {
        list_bytes_ = list_on_disk();
        return list_bytes_ ? parse_list(*list_bytes_) : SceneList();
    } catch (const FileError& error) {
        is_damaged_ = list_bytes_ && dynamic_cast<const NewerFormatError*>(&error) == nullptr;
        if (!is_damaged_) barrier_ = error;
        warn(std::string(error.what()) + "; the scenes are skipped");
        files_.clear();
        return {};
    }
}

SceneList SceneStore::parse_list(const std::string& bytes) {
    const YamlTree tree = parse_yaml(bytes, file_in(folder_, "list").string(), largest_list);
    const YamlNode document(tree);
    check_format(document, scene_format);
    const YamlFields fields(document, {"format", "scene", "scenes_passed", "scenes"});
    SceneList list;
    for (const YamlNode& item : fields.require("scenes").items()) {
        const YamlFields entry(item, {"name", "seconds", "files"});
        Files files;
        for (const YamlNode& name : entry.require("files").items())
            files.push_back(own_name_in(name));
        if (files.empty()) item.fail("this scene names no file");

        const auto read_reverbs = [file = file_in(folder_, files.front()),
                                   recordings = recordings_] {
            return read_key(file, "reverbs", [&](const YamlNode& map) {
                return read_scene_reverbs(map, [&](const YamlNode& name) {
                    return recordings->read(file_in(file.parent_path(), own_name_in(name)));
                });
            });
        };
        const auto content = std::make_shared<const SceneContent>(read_reverbs);
        append_scene(list, entry, content);
        files_.emplace(content, std::move(files));
    }
    read_scene_position(fields, list);
    return list;
}

void SceneStore::write(const SceneList& list, const Warn& warn) {
    if (folder_.empty()) throw FileError("scenes", "there is no state directory; give --state-dir");
    const FileLock lock(folder_.parent_path() / ".locks/scene-list");
    lock.lock();
    prepare_folder(warn);
    Written written = store_contents(list, nullptr);
    replace_file(file_in(folder_, "list"), written.list_bytes);
    adopt(std::move(written));
}

SceneStore::Written SceneStore::stage(FileBatch& batch, const SceneList& list, const Warn& warn) {
    prepare_folder(warn);
    Written written = store_contents(list, &batch);
    batch.write(file_in(folder_, "list"), written.list_bytes);

    std::set<std::string> staying;
    for (const auto& [content, files] : written.files) staying.insert(files.begin(), files.end());
    for (const auto& [content, files] : files_) {
        if (content->problem().empty()) continue;
        for (const std::string& name : files) {
            std::error_code ignored;
            if (!fs::exists(file_in(folder_, name), ignored) || !staying.insert(name).second)
                continue;
            warn("a file of a scene that can't be read is set aside as scenes/" +
                 batch.set_aside(file_in(folder_, name)).filename().string());
        }
    }
    return written;
}

void SceneStore::adopt(Written written) {
    list_bytes_ = std::move(written.list_bytes);
    files_.swap(written.files);
    remove_unused_files();
}

void SceneStore::prepare_folder(const Warn& warn) {
    if (barrier_) throw FileError(*barrier_);
    const std::optional<std::string> found = list_on_disk();
    if (found && found != list_bytes_) {
        throw FileError(file_in(folder_, "list").string(),
                        "another program has changed the scenes since this daemon read them; "
                        "restart it, and give each ffdnd its own --state-dir");
    }
    if (found && is_damaged_) {
        const fs::path aside = free_name(folder_.string() + "-damaged");
        rename_file(folder_, aside);
        warn("the scenes whose list is damaged are set aside as " + aside.string());
    }
    // If the list has gone, so may the other files, and memory still has what they held.
    if (std::exchange(is_damaged_, false) || !found) {
        files_.clear();
        on_disk_.reset();
    }
    make_folder(folder_);
    if (on_disk_) return;
    std::set<std::string> names;
    for (const fs::path& file : list_folder(folder_)) {
        if (file.extension() == ".yaml" && is_own_name(file.stem().string()))
            names.insert(file.stem().string());
    }
    on_disk_ = std::move(names);
}

SceneStore::Written SceneStore::store_contents(const SceneList& list, FileBatch* batch) {
    const NameRecording store_recording = once_each([&](const RecordedReflections& recording) {
        return store_once("recording", format_line() + recording_lines(recording), batch);
    });
    const auto files_of = [&](const std::shared_ptr<const SceneContent>& content) {
        if (const auto known = files_.find(content); known != files_.end()) return known->second;
        Files files(1);
        const auto name_recording = [&](const RecordedReflections& recording) {
            std::string name = store_recording(recording);
            if (std::ranges::count(files, name) == 0) files.push_back(name);
            return name;
        };
        const std::string text =
            format_line() + scene_reverb_lines(content->reverbs(), "", name_recording);
        files.front() = store_once("scene", text, batch);
        return files;
    };

    Written written{format_line() + scene_position_lines(list) + "scenes:\n", {}};
    std::string& text = written.list_bytes;
    for (const Scene& scene : list.scenes()) {
        const Files& files = written.files[scene.content] = files_of(scene.content);
        text += "  - {name: " + yaml_quoted(scene.name) +
                ", seconds: " + yaml_number(scene.fade_seconds) + ", files: [";
        for (const std::string& name : files) text += (&name == files.data() ? "" : ", ") + name;
        text += "]}\n";
    }
    return written;
}

std::string SceneStore::store_once(const std::string& kind, const std::string& bytes,
                                   FileBatch* batch) {
    const std::string stem = kind + "-" + hash_of(bytes);
    for (int number = 1;; ++number) {
        std::string name = number == 1 ? stem : stem + "-" + std::to_string(number);
        const fs::path file = file_in(folder_, name);
        const fs::path source = batch != nullptr ? batch->source_of(file) : file;
        std::error_code ignored;
        const bool is_new = !fs::exists(source, ignored);
        if (!is_new && !file_holds(source, bytes)) continue;
        if (on_disk_) on_disk_->insert(name);
        if (is_new && batch != nullptr) batch->write(file, bytes);
        if (is_new && batch == nullptr) replace_file(file, bytes);
        return name;
    }
}

void SceneStore::remove_unused_files() {
    std::set<std::string> used;
    for (const auto& [content, files] : files_) used.insert(files.begin(), files.end());
    recordings_->keep_only(used);
    // One that stays for a power cut or an error does no harm, and goes after the next start.
    for (const std::string& name : on_disk_.value_or(used)) {
        std::error_code ignored;
        if (!used.contains(name)) fs::remove(file_in(folder_, name), ignored);
    }
    on_disk_ = std::move(used);
}

}  // namespace ffdn
