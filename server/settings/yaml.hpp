// Checked reading of a parsed YAML file, and the two pieces that writing one needs. Every misfit
// throws a FileError with its line and cause. Not for the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/settings/yaml_tree.hpp"

namespace ffdn {

/// A view of one value. The tree must outlive it.
class YamlNode {
public:
    /// The whole document.
    explicit YamlNode(const YamlTree& tree) : YamlNode(tree, tree.root, "the file") {}

    [[nodiscard]] bool is_nothing() const { return entry_->kind == YamlTree::Kind::nothing; }
    [[nodiscard]] bool is_list() const { return entry_->kind == YamlTree::Kind::list; }
    [[nodiscard]] bool is_map() const { return entry_->kind == YamlTree::Kind::map; }

    /// The key that it stands under, as written.
    [[nodiscard]] std::string key() const { return std::string(key_); }
    /// `FILE:LINE`
    [[nodiscard]] std::string origin() const;
    [[noreturn]] void fail(const std::string& cause) const;
    /// Fails at the key's line, which a nested block doesn't share.
    [[noreturn]] void fail_at_key(const std::string& cause) const;

    [[nodiscard]] std::string text() const;
    /// Finite.
    [[nodiscard]] double number() const;
    [[nodiscard]] int integer(int minimum, int maximum) const;
    [[nodiscard]] bool boolean() const;

    /// Of a list.
    [[nodiscard]] std::size_t size() const;
    YamlNode operator[](std::size_t index) const;
    /// The items of a list, where one value stands for a list of one and nothing for an empty list.
    [[nodiscard]] std::vector<YamlNode> items() const;

    /// The values of a map, in order, with `<<` merged. No key may repeat in any letter case.
    [[nodiscard]] std::vector<YamlNode> members() const;

private:
    YamlNode(const YamlTree& tree, const YamlTree::Entry& entry, std::string_view key)
        : tree_(&tree), entry_(&entry), key_(key), key_line_(entry.line) {}

    [[nodiscard]] YamlNode child(std::size_t index) const;
    [[nodiscard]] std::string_view scalar(std::string_view wanted) const;
    [[noreturn]] void misfit(std::string_view wanted) const;
    [[nodiscard]] std::vector<YamlNode> members(int merges_left) const;

    const YamlTree* tree_;
    const YamlTree::Entry* entry_;
    std::string_view key_;
    int key_line_;
};

/// A map with a fixed set of keys, in any letter case. Another key is an error.
class YamlFields {
public:
    YamlFields(const YamlNode& map, const std::vector<std::string_view>& keys);

    [[nodiscard]] std::optional<YamlNode> find(std::string_view key) const;
    [[nodiscard]] YamlNode require(std::string_view key) const;

private:
    YamlNode map_;
    std::vector<YamlNode> members_;
    /// Theirs, in folded case.
    std::vector<std::string> keys_;
};

/// The format of network files that this release writes.
inline constexpr int network_format = 1;

/// Throws NewerFormatError if the document's `format` is later. Call it before looking at other
/// keys, which a later format may have changed.
void check_format(const YamlNode& document, int current_format);

/// The shortest form that reads back exactly, in YAML 1.1 as well as 1.2.
std::string yaml_number(double value);
std::string yaml_quoted(std::string_view text);

}  // namespace ffdn
