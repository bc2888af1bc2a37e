// The scenes in a state directory. `scenes/list.yaml` has their names, order and times, and names a
// file for what each holds, and one for each recording. Those files never change, and are named by
// a hash of their bytes. So a save writes only what is new, and takes effect in one step when the
// list is replaced. It blocks, so after the start it is for the storage thread.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "server/control/scene_list.hpp"
#include "server/settings/file_error.hpp"

namespace ffdn {

class FileBatch;

class SceneStore {
public:
    explicit SceneStore(const std::filesystem::path& state_directory);

    /// Reads the list alone, and changes nothing. Each scene reads its own files when it is first
    /// needed. A list that can't be read counts as empty, and its fault goes to `warn`.
    SceneList read(const Warn& warn);

    /// Makes the folder hold this list, or throws FileError and leaves it the list that it had.
    /// It refuses to overwrite what another program has written since `read`. A damaged list is
    /// first set aside with its folder.
    void write(const SceneList& list, const Warn& warn);

    /// Names without their folder or ending. The first is the scene's own, and the rest recordings.
    using Files = std::vector<std::string>;
    struct Written {
        std::string list_bytes;
        std::map<std::shared_ptr<const SceneContent>, Files> files;
    };
    /// `write` as a part of a batch: `adopt` takes the result once that is committed. The files of
    /// scenes that can't be read are set aside, since no backup has what they hold.
    Written stage(FileBatch& batch, const SceneList& list, const Warn& warn);
    void adopt(Written written);

private:
    class Recordings;

    [[nodiscard]] std::optional<std::string> list_on_disk() const;
    SceneList parse_list(const std::string& bytes);
    void prepare_folder(const Warn& warn);
    /// With no batch, these write at once.
    Written store_contents(const SceneList& list, FileBatch* batch);
    std::string store_once(const std::string& kind, const std::string& bytes, FileBatch* batch);
    void remove_unused_files();

    std::filesystem::path folder_;
    std::shared_ptr<Recordings> recordings_;
    /// The list as it was last read or written.
    std::optional<std::string> list_bytes_;
    bool is_damaged_ = false;
    /// Why nothing may be written, if the list is a later release's or can't be opened.
    std::optional<FileError> barrier_;
    std::map<std::shared_ptr<const SceneContent>, Files> files_;
    /// Every file in the folder. Absent until the first write.
    std::optional<std::set<std::string>> on_disk_;
};

}  // namespace ffdn
