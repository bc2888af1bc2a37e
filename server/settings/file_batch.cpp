#include "server/settings/file_batch.hpp"

#include <algorithm>
#include <set>
#include <system_error>
#include <vector>

#include "server/common/failure.hpp"
#include "server/settings/file_error.hpp"

namespace ffdn {
namespace {

namespace fs = std::filesystem;

/// Empty while the drafts are being written. From the commit on it has two paths for each step,
/// each ended by a zero byte: what is renamed, and its new name, or none if it is removed.
constexpr std::string_view journal_name = ".upload";
constexpr std::string_view draft_prefix = ".upload-";
constexpr std::string_view lock_name = ".locks/upload.lock";

struct Step {
    fs::path from;
    fs::path to;
};

bool is_there(const fs::path& path) {
    std::error_code ignored;
    return exists(symlink_status(path, ignored));
}

bool is_draft(const fs::path& path) { return path.filename().string().starts_with(draft_prefix); }

std::vector<Step> read_journal(const fs::path& directory) {
    const std::string bytes = read_file(directory / journal_name, largest_state_file);
    std::vector<fs::path> paths;
    for (std::size_t at = 0, end = 0; (end = bytes.find('\0', at)) != bytes.npos; at = end + 1) {
        paths.push_back(end == at ? fs::path() : directory / bytes.substr(at, end - at));
    }
    std::vector<Step> steps;
    for (std::size_t at = 0; at + 1 < paths.size(); at += 2)
        steps.push_back({paths[at], paths[at + 1]});
    return steps;
}

void carry_out(const std::vector<Step>& steps) {
    std::set<fs::path> folders;
    for (const auto& [from, to] : steps) {
        folders.insert(from.parent_path());
        std::error_code error;
        if (to.empty()) {
            fs::remove(from, error);
        } else if (is_there(from)) {
            fs::rename(from, to, error);
        }
        if (error) throw FileError(from.string(), "can't move it: " + error.message());
    }
    for (const fs::path& folder : folders) sync_file(folder);
}

void remove_drafts(const fs::path& folder, bool also_in_subfolders) {
    for (const fs::path& path : list_folder(folder)) {
        std::error_code ignored;
        if (is_draft(path)) {
            fs::remove(path, ignored);
        } else if (also_in_subfolders && is_directory(path, ignored)) {
            try {
                remove_drafts(path, false);
            } catch (const FileError&) {
                continue;  // Such as lost+found.
            }
        }
    }
}

/// With the lock held.
void finish(const fs::path& directory) {
    if (!is_there(directory / journal_name)) return;
    std::vector<Step> clearings;
    std::vector<Step> writes;
    for (const Step& step : read_journal(directory))
        (is_draft(step.from) ? writes : clearings).push_back(step);
    // Once a draft is in its place, the way has been cleared, and a name may be a new file's.
    if (std::ranges::all_of(writes, is_there, &Step::from)) carry_out(clearings);
    carry_out(writes);
    if (writes.empty()) remove_drafts(directory, true);
    remove_file(directory / journal_name);
}

}  // namespace

FileBatch::FileBatch(const fs::path& directory)
    : directory_(directory), lock_(directory / lock_name) {
    lock_.lock();
    finish(directory_);
    write_new_file(directory_ / journal_name, "");
}

FileBatch::~FileBatch() {
    if (!is_committed_) survive("removing an upload's drafts", [this] { finish(directory_); });
}

void FileBatch::note(const fs::path& from, const fs::path& to) {
    for (const fs::path& path : {from, to}) {
        // So that the directory may be moved or copied before the next start.
        const fs::path inside = path.lexically_relative(directory_);
        const bool is_inside = !inside.empty() && *inside.begin() != "..";
        journal_ += (is_inside ? inside : path).string() + '\0';
    }
}

void FileBatch::write(const fs::path& file, std::string_view bytes) {
    make_folder(file.parent_path());
    std::error_code ignored;
    if (is_directory(symlink_status(file, ignored)))
        throw FileError(file.string(), "can't write it: it is not a plain file");
    const fs::path draft =
        file.parent_path() / (std::string(draft_prefix) + std::to_string(drafts_.size()));
    fs::remove(draft, ignored);
    write_new_file(draft, bytes);
    drafts_.emplace(file, draft);
    note(draft, file);
}

void FileBatch::remove(const fs::path& file) {
    check_writable(file.parent_path() / draft_prefix);
    note(file, {});
}

fs::path FileBatch::set_aside(const fs::path& file) {
    check_writable(file.parent_path() / draft_prefix);
    // The ending must fit in the 255 bytes of a name.
    constexpr std::size_t longest_stem = 240;
    fs::path aside = free_name(file.parent_path() /
                               (file.filename().string().substr(0, longest_stem) + ".kept"));
    note(file, aside);
    return aside;
}

fs::path FileBatch::source_of(const fs::path& file) const {
    const auto draft = drafts_.find(file);
    return draft == drafts_.end() ? file : draft->second;
}

std::optional<std::string> FileBatch::commit() {
    std::set<fs::path> folders;
    for (const auto& [file, draft] : drafts_) {
        sync_file(draft);
        folders.insert(draft.parent_path());
    }
    for (const fs::path& folder : folders) sync_file(folder);
    replace_file(directory_ / journal_name, journal_);
    is_committed_ = true;
    try {
        finish(directory_);
    } catch (const std::exception& error) {
        return cause_of(error);
    }
    return std::nullopt;
}

void finish_interrupted_batch(const fs::path& directory) {
    if (directory.empty() || !is_there(directory / journal_name)) return;
    const FileLock lock(directory / lock_name);
    lock.lock();
    finish(directory);
}

}  // namespace ffdn
