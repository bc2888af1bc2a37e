#include "server/settings/yaml.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <set>

#include "core/parameters/utf8.hpp"
#include "core/parameters/words.hpp"
#include "server/settings/file_error.hpp"

namespace ffdn {
namespace {

/// No map of ours is near this, and it keeps merging and searching quick.
constexpr std::size_t most_keys = 1024;

std::optional<double> to_number(std::string_view text) {
    constexpr std::string_view typeset_minus = "\u2212";
    const bool negative = text.starts_with(typeset_minus);
    if (negative || text.starts_with('+')) {
        text.remove_prefix(negative ? typeset_minus.size() : 1);
        if (text.starts_with('-')) return std::nullopt;
    }
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) {
        return std::nullopt;
    }
    return negative ? -value : value;
}

}  // namespace

std::string YamlNode::origin() const { return tree_->file + ":" + std::to_string(entry_->line); }

void YamlNode::fail(const std::string& cause) const { throw FileError(origin(), cause); }

void YamlNode::fail_at_key(const std::string& cause) const {
    throw FileError(tree_->file, key_line_, cause);
}

void YamlNode::misfit(std::string_view wanted) const {
    const std::string start = key() + " needs " + std::string(wanted);
    if (is_nothing()) fail(start + ", but has no value");
    if (is_list()) fail(start + ", not a list");
    if (is_map()) fail(start + ", not keys");
    fail(start + ", not " + in_quotes(scalar(wanted)));
}

std::string_view YamlNode::scalar(std::string_view wanted) const {
    if (entry_->kind != YamlTree::Kind::scalar) misfit(wanted);
    return std::string_view(tree_->text).substr(entry_->first, entry_->size);
}

std::string YamlNode::text() const {
    if (is_nothing()) {
        fail(key() +
             " has no value; put quotes around an empty text, the word null, and anything "
             "that starts with # or &");
    }
    return std::string(scalar("one value"));
}

double YamlNode::number() const {
    const std::string_view written = scalar("a number");
    if (const auto value = to_number(written)) return *value;
    misfit(written.find(',') == std::string_view::npos ? "a number" : "a number without a comma");
}

int YamlNode::integer(int minimum, int maximum) const {
    const double value = number();
    if (value != std::floor(value) || value < minimum || value > maximum) {
        misfit("a whole number from " + std::to_string(minimum) + " to " + std::to_string(maximum));
    }
    return static_cast<int>(value);
}

bool YamlNode::boolean() const {
    const std::string word = fold_case(scalar("true or false"));
    if (word == "true" || word == "on" || word == "yes" || word == "1") return true;
    if (word == "false" || word == "off" || word == "no" || word == "0") return false;
    misfit("true or false");
}

YamlNode YamlNode::child(std::size_t index) const {
    return {*tree_, tree_->children[entry_->first + index], key_};
}

std::size_t YamlNode::size() const {
    if (!is_list()) misfit("a list here, in [ ] or with a '- ' before each item");
    return entry_->size;
}

YamlNode YamlNode::operator[](std::size_t index) const {
    if (index >= size()) fail(key() + " needs more items here");
    return child(index);
}

std::vector<YamlNode> YamlNode::items() const {
    if (is_nothing()) return {};
    if (!is_list()) return {*this};
    std::vector<YamlNode> all;
    all.reserve(size());
    for (std::size_t index = 0; index < size(); ++index) all.push_back(child(index));
    return all;
}

std::vector<YamlNode> YamlNode::members() const { return members(8); }

std::vector<YamlNode> YamlNode::members(int merges_left) const {
    if (is_nothing()) return {};
    if (!is_map()) misfit("'key: value' lines, with a space after the colon");
    if (entry_->size / 2 > most_keys) fail(key() + " has too many keys");
    std::vector<YamlNode> own;
    std::vector<YamlNode> merged;
    std::set<std::string> seen;
    for (std::size_t index = 0; index < entry_->size; index += 2) {
        YamlNode value = child(index + 1);
        value.key_ = child(index).scalar("a name as its key");
        value.key_line_ = child(index).entry_->line;
        if (!seen.insert(fold_case(value.key_)).second) {
            value.fail_at_key(in_quotes(value.key_) + " is given twice");
        }
        if (value.key_ != "<<") {
            own.push_back(value);
            continue;
        }
        if (merges_left == 0) value.fail_at_key("merges are nested too deep");
        for (const YamlNode& source : value.items()) {
            for (const YamlNode& member : source.members(merges_left - 1)) merged.push_back(member);
            if (merged.size() > most_keys) fail(key() + " has too many keys");
        }
    }
    for (const YamlNode& member : merged) {
        if (seen.insert(fold_case(member.key_)).second) own.push_back(member);
    }
    return own;
}

YamlFields::YamlFields(const YamlNode& map, const std::vector<std::string_view>& keys)
    : map_(map), members_(map.members()) {
    for (const YamlNode& member : members_) {
        const std::string& key = keys_.emplace_back(fold_case(member.key()));
        if (std::ranges::find(keys, key) != keys.end()) continue;
        std::string hint = did_you_mean(key, keys);
        if (&member != members_.data() && std::prev(&member)->is_nothing()) {
            hint = "; if it belongs to " + in_quotes(std::prev(&member)->key()) + ", indent it";
        }
        if (hint.empty() && keys.size() < 10) hint = "; it takes " + list_of(keys);
        member.fail_at_key("no key " + in_quotes(member.key()) + " in " + map.key() + hint);
    }
}

std::optional<YamlNode> YamlFields::find(std::string_view key) const {
    const auto found = std::ranges::find(keys_, key);
    if (found == keys_.end()) return std::nullopt;
    return members_[found - keys_.begin()];
}

YamlNode YamlFields::require(std::string_view key) const {
    if (const auto member = find(key)) return *member;
    map_.fail_at_key(map_.key() + " lacks the key " + in_quotes(key));
}

void check_format(const YamlNode& document, int current_format) {
    for (const YamlNode& member : document.members()) {
        if (fold_case(member.key()) != "format") continue;
        const int format = member.integer(1, std::numeric_limits<int>::max());
        if (format > current_format) {
            throw NewerFormatError(member.origin(),
                                   "format " + std::to_string(format) +
                                       " needs a newer release; this one reads format " +
                                       std::to_string(current_format));
        }
    }
}

std::string yaml_number(double value) {
    std::array<char, 32> digits{};
    const bool whole = value == std::floor(value) && std::abs(value) < 1e15;
    const auto [end, error] =
        whole ? std::to_chars(digits.begin(), digits.end(), value, std::chars_format::fixed)
              : std::to_chars(digits.begin(), digits.end(), value);
    std::string text(digits.begin(), end);
    // YAML 1.1 takes 1e-05 for a word.
    const std::size_t exponent = text.find('e');
    if (exponent != std::string::npos && text.find('.') == std::string::npos) {
        text.insert(exponent, ".0");
    }
    return text;
}

std::string yaml_quoted(std::string_view text) {
    constexpr std::string_view hex = "0123456789abcdef";
    std::string result = "\"";
    for (const char letter : text) {
        if (static_cast<unsigned char>(letter) < ' ') {
            result += {'\\', 'x', hex[letter >> 4], hex[letter & 15]};
            continue;
        }
        if (letter == '"' || letter == '\\') result += '\\';
        result += letter;
    }
    return result + '"';
}

}  // namespace ffdn
