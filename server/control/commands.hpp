// The addresses that act rather than hold a value. Plain data, for any thread.
#pragma once

#include <string_view>

#include "server/control/address_tree.hpp"

namespace ffdn {

struct CommandWord {
    std::string_view name;
    Role role;
    std::string_view arguments;
    std::string_view help;
};

inline constexpr std::string_view preset_help =
    "Loads a preset, leaving mix, gain and the switches alone";

inline constexpr CommandWord reverb_commands[] = {
    {"save", Role::save, "NAME", "Stores the sound as a user preset"},
    {"clear", Role::clear, "", "Silences the tail without a click"},
    {"impulse", Role::impulse, "", "Feeds the wet path one impulse of -20 dBFS"},
};

inline constexpr CommandWord daemon_commands[] = {
    {"presets", Role::presets, "", "Lists the presets"},
    {"sync", Role::sync, "", "Answers once all that came before has begun to sound"},
    {"subscribe", Role::session, "[PORT]", "Sends every value, then changes and meters"},
    {"unsubscribe", Role::session, "[PORT]", "Stops that"},
    {"ping", Role::ping, "", "Answers, and renews a subscription"},
    {"auth", Role::session, "TOKEN", "Gives the token, if the daemon has one"},
    {"help", Role::help, "[NAME]",
     "Explains every address, or one address, matrix type, preset or term"},
    {"quit", Role::session, "", "Closes the connection, never the daemon"},
};

}  // namespace ffdn
