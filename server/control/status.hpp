// The read-only fields under /status. For the control thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "protocol/message.hpp"
#include "protocol/oscquery.hpp"
#include "server/control/host.hpp"

namespace ffdn {

class Controller;

struct StatusSource {
    const Host& host;
    const Controller& controller;
    const ReverbState& state;
    std::size_t reverb = 0;
    std::size_t clients = 0;
};

/// When subscribers get a field, beyond their first snapshot.
enum class Flow : std::uint8_t { on_change, steady, never };

struct StatusField {
    std::string_view name;
    std::string_view label;
    std::string_view help;
    Argument (*read)(const StatusSource&);
    Flow flow = Flow::on_change;
    std::string_view unit{};
    std::optional<QueryRange> range{};
    /// It only goes up, which its metric says.
    bool is_counter = false;
};

std::span<const StatusField> daemon_status_fields();
std::span<const StatusField> reverb_status_fields();

}  // namespace ffdn
