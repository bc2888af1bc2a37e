#include "server/settings/yaml_tree.hpp"

#include <algorithm>
#include <istream>
#include <map>
#include <optional>
#include <streambuf>
#include <vector>

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include "core/parameters/utf8.hpp"
#include "server/settings/disk.hpp"
#include "server/settings/encoding.hpp"
#include "server/settings/file_error.hpp"

namespace ffdn {
namespace {

using Entry = YamlTree::Entry;
using Kind = YamlTree::Kind;

constexpr std::size_t deepest_nesting = 16;

/// Feeds the parser. yaml-cpp holds back everything in a pair of brackets that might turn out to be
/// a key, at about 200 bytes an item, so this bounds how far it may read without reporting.
class Source : public std::streambuf {
public:
    Source(std::string& text, const std::string& file, const YamlBounds& bounds)
        : text_(text), file_(file), bounds_(bounds) {
        setg(text.data(), text.data(), text.data());
    }

    void note_progress(int line) {
        held_back_ = stretch_ = 0;
        line_ = line;
    }

    [[nodiscard]] bool is_utf8() {
        if (!is_utf8_) is_utf8_ = code_points(text_).has_value();
        return *is_utf8_;
    }

private:
    int_type underflow() override {
        constexpr std::ptrdiff_t chunk = 4096;
        char* const from = egptr();
        char* const to = from + std::min(chunk, text_.data() + text_.size() - from);
        if (from == to) return traits_type::eof();
        held_back_ += std::count_if(from, to, [](char letter) {
            return std::string_view(",[]{}:?&*!'\"").find(letter) != std::string_view::npos;
        });
        if (held_back_ > bounds_.most_held_back) {
            throw FileError(file_, line_,
                            "over " + std::to_string(bounds_.most_held_back) +
                                " items are in one pair of brackets; write the outer "
                                "lists with a '- ' before each item");
        }
        stretch_ += to - from;
        if (stretch_ > bounds_.longest_stretch) {
            throw FileError(file_, line_,
                            "a text, a comment or a pair of brackets here has over " +
                                std::to_string(bounds_.longest_stretch) + " bytes");
        }
        setg(text_.data(), from, to);
        return traits_type::to_int_type(*from);
    }

    std::string& text_;
    const std::string& file_;
    YamlBounds bounds_;
    std::size_t stretch_ = 0;
    std::size_t held_back_ = 0;
    int line_ = 1;
    std::optional<bool> is_utf8_;
};

class Builder : public YAML::EventHandler {
public:
    Builder(YamlTree& tree, Source& source, const YamlBounds& bounds)
        : tree_(tree), source_(source), bounds_(bounds) {}

    void OnDocumentStart(const YAML::Mark& /*mark*/) override { anchors_.clear(); }
    void OnDocumentEnd() override {}

    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        // The mark of a missing value is that of whatever follows it.
        const bool after_key = !open_.empty() && open_.back().entry.kind == Kind::map &&
                               open_.back().items.size() % 2 == 1;
        const int line = after_key ? open_.back().items.back().line : mark.line + 1;
        count(1, line);
        add({{Kind::nothing, line}, 1}, anchor);
    }

    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const auto found = anchors_.find(anchor);
        if (found == anchors_.end()) fail(mark.line + 1, "an alias can't stand inside its anchor");
        Value value = found->second;
        value.entry.line = mark.line + 1;
        count(value.weight, value.entry.line);
        add(value, YAML::NullAnchor);
    }

    void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  const std::string& parsed) override {
        const int line = mark.line + 1;
        check_tag(tag, line);
        const std::string text = as_utf8(parsed, line);
        const Entry entry{Kind::scalar, line, static_cast<std::uint32_t>(tree_.text.size()),
                          static_cast<std::uint32_t>(text.size())};
        const std::size_t weight = 1 + text.size() / 32;
        tree_.text += text;
        count(weight, line);
        add({entry, weight}, anchor);
    }

    void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value /*style*/) override {
        open(Kind::list, mark.line + 1, tag, anchor);
    }
    void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value /*style*/) override {
        open(Kind::map, mark.line + 1, tag, anchor);
    }
    void OnSequenceEnd() override { close(); }
    void OnMapEnd() override { close(); }

    /// Where the innermost unfinished list or map began.
    [[nodiscard]] int open_line() const { return open_.empty() ? 1 : open_.back().entry.line; }

private:
    struct Value {
        Entry entry;
        /// How many values it stands for, with its aliases written out.
        std::size_t weight = 0;
    };

    struct Open {
        Entry entry;
        YAML::anchor_t anchor;
        std::size_t values_before;
        std::vector<Entry> items{};
    };

    [[noreturn]] void fail(int line, const std::string& cause) const {
        throw FileError(tree_.file, line, cause);
    }

    /// yaml-cpp turns the escapes \_ and \N into one byte each, where UTF-8 has two.
    [[nodiscard]] std::string as_utf8(std::string_view parsed, int line) const {
        if (std::ranges::all_of(parsed, [](unsigned char byte) { return byte < 0x80; }))
            return std::string(parsed);
        std::string text;
        while (!parsed.empty()) {
            std::optional<char32_t> letter = take_code_point(parsed);
            if (!letter) {
                letter = static_cast<unsigned char>(parsed.front());
                parsed.remove_prefix(1);
                if (!source_.is_utf8() || (letter != 0xA0U && letter != 0x85U))
                    fail(line, "this is not UTF-8; save the file as UTF-8");
            }
            append_utf8(text, *letter);
        }
        return text;
    }

    void check_tag(const std::string& tag, int line) const {
        if (tag.size() > 1 && !tag.starts_with("tag:yaml.org,2002:")) {
            fail(line, "YAML takes a leading '!' for a tag; put the text in quotes");
        }
    }

    void count(std::size_t values, int line) {
        source_.note_progress(line);
        values_ += values;
        if (values_ > bounds_.most_values) {
            fail(line, "the file has over " + std::to_string(bounds_.most_values) +
                           " values, with its aliases written out");
        }
    }

    void open(Kind kind, int line, const std::string& tag, YAML::anchor_t anchor) {
        check_tag(tag, line);
        if (open_.size() == deepest_nesting) {
            fail(line, "this is nested over " + std::to_string(deepest_nesting) + " deep");
        }
        open_.push_back({{kind, line}, anchor, values_});
        count(1, line);
    }

    void close() {
        Open closed = std::move(open_.back());
        open_.pop_back();
        closed.entry.first = static_cast<std::uint32_t>(tree_.children.size());
        closed.entry.size = static_cast<std::uint32_t>(closed.items.size());
        tree_.children.insert(tree_.children.end(), closed.items.begin(), closed.items.end());
        add({closed.entry, values_ - closed.values_before}, closed.anchor);
    }

    void add(const Value& value, YAML::anchor_t anchor) {
        if (anchor != YAML::NullAnchor) anchors_[anchor] = value;
        if (anchors_.size() > bounds_.most_held_back) fail(value.entry.line, "too many anchors");
        if (!open_.empty()) {
            open_.back().items.push_back(value.entry);
        } else if (tree_.root.kind == Kind::nothing) {
            tree_.root = value.entry;
        } else if (value.entry.kind != Kind::nothing) {
            fail(value.entry.line,
                 "a second document starts here; check '---' and the indentation");
        }
    }

    YamlTree& tree_;
    Source& source_;
    YamlBounds bounds_;
    std::size_t values_ = 0;
    std::vector<Open> open_;
    std::map<YAML::anchor_t, Value> anchors_;
};

/// Text pasted from a web page or a chat has no-break spaces for plain ones. Quotes keep them.
std::string with_plain_spaces(std::string_view row) {
    constexpr std::string_view no_break = "\u00A0";
    const std::size_t first_quote = row.find_first_of("\"'");
    const std::size_t last_quote = row.find_last_of("\"'");
    std::string plain;
    std::size_t start = 0;
    for (auto at = row.find(no_break); at != row.npos; at = row.find(no_break, at + 1)) {
        if (at > first_quote && at < last_quote) continue;
        plain.append(row.substr(start, at - start)) += ' ';
        start = at + no_break.size();
    }
    return plain.append(row.substr(start));
}

/// Clears away what would trip yaml-cpp but means nothing, and refuses the indentation that it
/// would misread. Every line keeps its number.
std::string tidied(std::string_view text, const std::string& file) {
    std::string tidy;
    tidy.reserve(text.size() + 1);
    std::ptrdiff_t brackets = 0;
    for (int line = 1; !text.empty(); ++line) {
        const std::size_t end = std::min(text.find('\n'), text.size());
        std::string row = with_plain_spaces(text.substr(0, end));
        text.remove_prefix(std::min(end + 1, text.size()));
        if (row.starts_with("```")) row.clear();  // A Markdown fence.

        const std::size_t indent = std::min(row.find_first_not_of(" \t"), row.size());
        const auto content = std::string_view(row).substr(indent, row.find('#') - indent);
        if (!content.empty() && brackets <= 0 && row.find('\t') < indent) {
            throw FileError(file, line, "this line is indented with a tab; YAML needs spaces");
        }
        for (const char letter : content) {
            brackets += (letter == '[' || letter == '{') - (letter == ']' || letter == '}');
        }
        tidy.append(indent, ' ').append(row, indent) += '\n';
    }
    // yaml-cpp overlooks a quote that is never closed if the text ends in a line break.
    return tidy.erase(tidy.find_last_not_of(" \t\n") + 1);
}

FileError syntax_error(const YAML::Exception& error, const std::string& file, int open_line) {
    if (error.msg == YAML::ErrorMsg::END_OF_SEQ_FLOW) {
        return {file, open_line, "the list that starts here lacks a ',' or its ']'"};
    }
    if (error.msg == YAML::ErrorMsg::END_OF_MAP_FLOW) {
        return {file, open_line, "the '{' here lacks a ',' or its '}'"};
    }
    return {file, std::max(error.mark.line + 1, 1),
            "this is not valid YAML (" + error.msg +
                "); check the indentation, the quotes and the space after each ':'"};
}

}  // namespace

YamlTree parse_yaml(std::string_view bytes, const std::string& file, std::size_t limit) {
    return parse_yaml(bytes, file, {limit, limit / 4, limit / 32, SIZE_MAX});
}

YamlTree parse_yaml(std::string_view bytes, const std::string& file, const YamlBounds& bounds) {
    const std::size_t limit = bounds.most_bytes;
    if (bytes.size() > limit) {
        throw FileError(file,
                        "it is over the limit of " + std::to_string(limit / mebibyte) + " MiB");
    }
    std::string text = tidied(decode_text(bytes, file), file);
    YamlTree tree{file};
    Source source(text, file, bounds);
    Builder builder(tree, source, bounds);
    try {
        std::istream stream(&source);
        YAML::Parser parser(stream);
        // A stray ',' makes yaml-cpp report empty documents without end.
        for (int documents = 0; parser.HandleNextDocument(builder); ++documents) {
            if (documents == 8) throw FileError(file, "this is not one YAML document");
        }
    } catch (const YAML::Exception& error) {
        throw syntax_error(error, file, builder.open_line());
    }
    return tree;
}

}  // namespace ffdn
