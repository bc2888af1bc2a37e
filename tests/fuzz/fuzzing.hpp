// What the fuzzers share: a way to fail, and a Controller with nothing behind it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <source_location>
#include <string_view>

#include "core/parameters/values.hpp"
#include "server/control/controller.hpp"
#include "tests/support/idle_host.hpp"

namespace ffdn::fuzzing {

inline std::string_view as_text(const std::uint8_t* bytes, std::size_t size) {
    return {reinterpret_cast<const char*>(bytes), size};
}

inline void require(bool holds, std::source_location where = std::source_location::current()) {
    if (holds) return;
    std::cerr << where.file_name() << ':' << where.line() << ": this does not hold\n";
    std::abort();
}

/// The engine trusts its settings, so no input may lead to any that are out of range.
inline void require_playable(const Settings& settings) {
    Settings copy;
    for (const Parameter& parameter : parameters()) {
        if (!parameter.is_stored()) continue;
        try {
            set_value(parameter, copy, get_value(parameter, settings));
        } catch (const Refusal&) {
            require(false);
        }
    }
}

class CheckingHost final : public IdleHost {
    void request(std::size_t /*reverb*/, const Settings& settings, Arrival /*arrival*/) override {
        require_playable(settings);
    }
};

/// Two reverbs, back at their defaults, so that no input depends on an earlier one.
inline Controller& fresh_controller() {
    static const std::vector<ReverbState> reverbs{{.name = "reverb"}, {.name = "drums"}};
    static CheckingHost host;
    static Controller controller(host, reverbs);
    if (controller.reverbs() != reverbs) controller.replace(reverbs);
    controller.replace_scenes({});
    return controller;
}

/// There is exactly one reply, and a refusal changes nothing.
inline Reply execute(Controller& controller, std::span<const Message> messages, Dialect dialect) {
    const std::vector<ReverbState> before = controller.reverbs();
    const SceneList scenes = controller.scenes().list;
    std::vector<Reply> replies;
    controller.execute(messages, dialect, [&](const Reply& reply) { replies.push_back(reply); });
    require(replies.size() == 1);
    require(!replies.front().refusal || controller.reverbs() == before);
    require(!replies.front().refusal || controller.scenes().list == scenes);
    return replies.front();
}

}  // namespace ffdn::fuzzing
