#include "protocol/text.hpp"

#include <type_traits>
#include <utility>

#include "core/parameters/text.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";

/// Whether the address is this command, with or without a reverb's name in front.
bool is_command(std::string_view address, const std::string& name) {
    const std::string path = "/" + lower_case(address);
    return path.ends_with("/" + name) || path.ends_with("/" + name + "/");
}

std::string as_one_word(std::string_view text) {
    std::string plain = printable(text);
    if (!plain.empty() && plain.find_first_of(" \"\\;#") == plain.npos) return plain;
    std::string word = "\"";
    for (const char byte : plain) {
        if (byte == '"' || byte == '\\') word += '\\';
        word += byte;
    }
    return word + '"';
}

std::string format_argument(const Argument& argument) {
    const auto format = []<class Type>(const Type& value) -> std::string {
        if constexpr (std::is_same_v<Type, std::string>) {
            return as_one_word(value);
        } else if constexpr (std::is_same_v<Type, Opaque>) {
            return as_one_word({&value.tag, 1});
        } else if constexpr (std::is_floating_point_v<Type>) {
            return format_number(value);
        } else {
            return std::to_string(value);
        }
    };
    return std::visit(format, argument);
}

}  // namespace

std::optional<Message> TextReader::read(std::string_view& bytes) {
    while (!bytes.empty()) {
        const char byte = bytes.front();
        bytes.remove_prefix(1);
        if (!ends_command(byte)) continue;
        if (auto command = take_command()) return command;
    }
    return std::nullopt;
}

std::optional<Message> TextReader::finish() {
    std::string_view newline = "\n";
    return read(newline);
}

bool TextReader::ends_command(char byte) {
    if (byte == '\n' || byte == '\r') {
        if (place_ == Place::quotes) {
            refuse(ErrorCode::type, "a double quote is not closed", Place::between_words);
        }
        if (escaped_) refuse(ErrorCode::type, "the line ends in a backslash", Place::between_words);
        if (place_ == Place::comment) check_comment();
        return true;
    }
    if (place_ == Place::comment && !comment_start_) comment_start_ = byte;
    if (place_ == Place::comment || place_ == Place::refused_line) return false;
    if (byte == ';' && !escaped_ && place_ != Place::quotes) return true;
    if (++line_bytes_ > longest_line_bytes) {
        refuse(ErrorCode::limit, "a line is at most 4096 bytes", Place::refused_line);
    }
    if (byte == '\0') {
        refuse(ErrorCode::type, "the line holds a NUL byte; send UTF-8 text", Place::refused_line);
    }
    add_to_word(byte);
    return false;
}

void TextReader::add_to_word(char byte) {
    if (std::exchange(escaped_, false)) {
        word_ += byte;
    } else if (byte == '"') {
        word_was_quoted_ = true;
        place_ = place_ == Place::quotes ? Place::word : Place::quotes;
    } else if ((byte == ' ' || byte == '\t') && place_ != Place::quotes) {
        end_word();
    } else if (byte == '#' && place_ == Place::between_words) {
        place_ = Place::comment;
        comment_start_.reset();
    } else {
        word_was_quoted_ = false;
        if (place_ == Place::between_words) place_ = Place::word;
        escaped_ = byte == '\\';
        if (!escaped_) word_ += byte;
    }
    if (!command_ && place_ == Place::word && word_ == byte_order_mark) {
        word_.clear();
        place_ = Place::between_words;
    }
}

void TextReader::end_word() {
    if (std::exchange(place_, Place::between_words) != Place::word) return;
    if (command_) {
        command_->arguments.emplace_back(std::move(word_));
    } else {
        command_ = Message{std::move(word_)};
    }
    word_.clear();
}

/// The # of `Song #2` would start a comment, so that `save` or `presets delete` hit the preset
/// `Song`. Loading destroys no file, so there a comment is refused only if it starts with a digit.
void TextReader::check_comment() {
    if (!command_ || command_->arguments.empty() || word_was_quoted_) return;
    const std::string& address = command_->address;
    const bool has_one_word = command_->arguments.size() == 1;
    const bool changes_a_file =
        has_one_word ? is_command(address, "save") || is_command(address, "presets/delete")
                     : is_command(address, "presets") || is_command(address, "presets/rename");
    const bool is_number = comment_start_ >= '0' && comment_start_ <= '9';
    if (!changes_a_file && !(has_one_word && is_number && is_command(address, "preset"))) return;
    refuse(ErrorCode::type, "this # may be part of the name; put double quotes round the name",
           Place::between_words);
}

std::optional<Message> TextReader::take_command() {
    end_word();
    line_bytes_ = 0;
    return std::exchange(command_, std::nullopt);
}

void TextReader::refuse(ErrorCode code, const std::string& sentence, Place next) {
    *this = TextReader();
    place_ = next;
    throw Refusal(code, sentence);
}

std::vector<Message> parse_commands(std::string_view text) {
    TextReader reader;
    std::vector<Message> commands;
    while (auto command = reader.read(text)) commands.push_back(std::move(*command));
    if (auto command = reader.finish()) commands.push_back(std::move(*command));
    return commands;
}

std::string format_line(const Message& message) {
    std::string line = as_one_word(message.address);
    for (const Argument& argument : message.arguments) line += " " + format_argument(argument);
    return line + '\n';
}

std::string format_reply(const Reply& reply) {
    if (reply.refusal) {
        return "ERR " + std::string(name_of(reply.refusal->code())) + " " +
               printable(reply.refusal->what()) + '\n';
    }
    std::string text;
    for (const Message& message : reply.data) text += format_line(message);
    return text + "OK\n";
}

}  // namespace ffdn
