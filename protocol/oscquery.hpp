// The JSON of OSCQuery (github.com/Vidvox/OSCQueryProposal). No sockets; any thread.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/parameters/table.hpp"
#include "protocol/message.hpp"

namespace ffdn {

enum class QueryAccess : std::uint8_t { none, read, write, read_write };

struct QueryRange {
    double minimum = 0;
    double maximum = 1;
};

/// One address, as a client sees it.
struct QueryNode {
    std::string address;
    QueryAccess access = QueryAccess::none;
    /// A tag for each argument. Empty for a container.
    std::string types{};
    std::vector<Argument> value{};
    /// These three hold for every argument.
    std::optional<QueryRange> range{};
    std::vector<Argument> allowed{};
    /// As the parameter table spells it.
    std::string_view unit{};
    /// Short, because clients name their controls after it.
    std::string label{};
    std::string_view help{};
    /// Adds what a page needs to lay out a control, as the attribute FFDN.
    const Parameter* parameter = nullptr;
    std::vector<QueryNode> children{};
};

struct QueryAnswer {
    /// The HTTP status: 200, 204 if the node lacks the attribute, or 400 if every node does.
    int status = 200;
    std::string json{};
};

/// The node with all below it, or just one attribute of it.
QueryAnswer describe(const QueryNode& node, std::string_view attribute = {});

std::string describe_host(std::string_view name, std::uint16_t port);

/// A WebSocket text frame, such as LISTEN with an address.
struct QueryCommand {
    std::string name;
    std::string data;
};

/// Nothing unless the frame is a small JSON object with strings for COMMAND and DATA.
std::optional<QueryCommand> parse_query_command(std::string_view frame);
std::string format_query_command(const QueryCommand& command);

}  // namespace ffdn
