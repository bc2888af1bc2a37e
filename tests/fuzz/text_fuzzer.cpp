// Any bytes as the text protocol, through the reader and the controller and back.
#include <algorithm>

#include "protocol/text.hpp"
#include "tests/fuzz/fuzzing.hpp"

using namespace ffdn;
using namespace ffdn::fuzzing;

namespace {

/// Nothing stands for a refused line.
using Commands = std::vector<std::optional<Message>>;

Commands read_in_pieces(std::string_view stream, std::size_t piece_bytes) {
    Commands commands;
    const auto collect = [&](auto step) {
        try {
            if (const std::optional<Message> command = step()) commands.push_back(command);
        } catch (const Refusal&) {
            commands.emplace_back();
        }
    };
    TextReader reader;
    for (std::size_t start = 0; start < stream.size(); start += piece_bytes) {
        std::string_view piece = stream.substr(start, piece_bytes);
        while (!piece.empty()) collect([&] { return reader.read(piece); });
    }
    collect([&] { return reader.finish(); });
    return commands;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    const Commands commands = read_in_pieces(as_text(bytes, size), size);
    require(commands == read_in_pieces(as_text(bytes, size), 1));

    Controller& controller = fresh_controller();
    for (const std::optional<Message>& command : commands) {
        if (!command) continue;
        // What a client wrote never starts a line of the reply.
        const Reply reply = execute(controller, {&*command, 1}, Dialect::text);
        const std::size_t lines = std::ranges::count(format_reply(reply), '\n');
        require(lines == reply.data.size() + 1);
    }
    return 0;
}
