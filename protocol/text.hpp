// The text protocol: a line is an address and its arguments. No sockets; any one thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "protocol/message.hpp"

namespace ffdn {

inline constexpr std::size_t longest_line_bytes = 4096;

/// Cuts a stream, which may arrive in any pieces, into commands.
class TextReader {
public:
    /// Consumes `bytes` up to the end of the next command and returns that, or consumes them all
    /// and returns nothing. Throws a Refusal for a bad line, once; reading may go on after it.
    std::optional<Message> read(std::string_view& bytes);

    /// The command that the end of the stream completes, if any. Throws as `read` does.
    std::optional<Message> finish();

private:
    enum class Place : std::uint8_t { between_words, word, quotes, comment, refused_line };

    bool ends_command(char byte);
    [[noreturn]] void refuse(ErrorCode code, const std::string& sentence, Place next);
    void add_to_word(char byte);
    void end_word();
    void check_comment();
    std::optional<Message> take_command();

    Place place_ = Place::between_words;
    bool escaped_ = false;
    std::size_t line_bytes_ = 0;
    std::string word_;
    /// Whether the last word ended at a closing quote, which leaves no doubt that it is whole.
    bool word_was_quoted_ = false;
    /// The byte after the `#`.
    std::optional<char> comment_start_;
    std::optional<Message> command_;
};

/// Every command in `text`. Throws a Refusal for a bad line.
std::vector<Message> parse_commands(std::string_view text);

/// One line, with its newline, that `TextReader` reads back as the same words.
std::string format_line(const Message& message);

/// The data lines, then `OK` or `ERR <code> <sentence>`.
std::string format_reply(const Reply& reply);

}  // namespace ffdn
