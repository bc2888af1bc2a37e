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
    {"undo", Role::undo, "",
     "Goes back to the sound before the last preset, scene or run of edits"},
    {"fade", Role::fade, "NAME VALUE SECONDS", "Moves a parameter, or to a preset, in that time"},
    {"toggle", Role::toggle, "NAME", "Flips a switch"},
    {"step", Role::step, "NAME [N]", "Goes N hundredths of a fader, or N choices or presets, on"},
    {"learn", Role::learn, "NAME",
     "Gives a parameter, a trigger or a step to the next MIDI control that moves"},
    {"forget", Role::forget, "NAME", "Takes away the MIDI control that it has learnt"},
    {"bindings", Role::bindings, "[mode NAME MODE|range NAME LOW HIGH|delete NAME|cancel]",
     "Lists the MIDI controls, changes a learnt one, or ends the wait for one"},
};

inline constexpr CommandWord panic_command{
    "panic", Role::panic, "",
    "Silences every reverb: ends fades and freeze, mutes, and clears the tail"};
inline constexpr CommandWord resume_command{"resume", Role::resume, "",
                                            "Opens the reverbs that panic muted, and no others"};
inline constexpr CommandWord events_command{
    "events", Role::events, "",
    "Lists what has happened, the newest first: its kind, how often, seconds ago, and the cause"};

inline constexpr CommandWord scene_command_word{
    "scene", Role::scene, "[NAME [SECONDS]]",
    "Recalls a scene in every reverb, in that time or its own, or tells the current one"};
inline constexpr CommandWord scenes_command_word{
    "scenes", Role::scenes,
    "[save NAME [SECONDS]|next|previous|rename OLD NEW|delete NAME|move NAME PLACE|time NAME "
    "SECONDS]",
    "Lists the scenes with their fade times, steps through them, or changes the list"};

/// Each has its address below `/scenes`.
inline constexpr CommandWord scene_commands[] = {
    {"save", Role::scene_edit, "NAME [SECONDS]",
     "Stores the state of every reverb as a scene, after the current one unless its name is taken"},
    {"next", Role::next_scene, "", "Recalls the next scene, unless this is the last"},
    {"previous", Role::previous_scene, "", "Recalls the scene before, unless this is the first"},
    {"rename", Role::scene_edit, "OLD NEW", "Gives a scene another name"},
    {"delete", Role::scene_edit, "NAME", "Takes a scene out of the list"},
    {"move", Role::scene_edit, "NAME PLACE", "Moves a scene to that place, counted from 1"},
    {"time", Role::scene_edit, "NAME SECONDS", "Changes a scene's fade time, and nothing else"},
};

inline constexpr CommandWord daemon_commands[] = {
    scene_command_word,
    scenes_command_word,
    panic_command,
    resume_command,
    events_command,
    {"presets", Role::presets, "[info NAME|delete NAME|rename OLD NEW]",
     "Lists the presets, describes one, or deletes or renames one of yours"},
    {"sync", Role::sync, "", "Answers once all that came before has begun to sound"},
    {"subscribe", Role::session, "[PORT] [no_echo]",
     "Sends every value, then changes and meters; no_echo says that you send none of it back"},
    {"unsubscribe", Role::session, "[PORT]", "Stops that"},
    {"ping", Role::ping, "", "Answers, and renews a subscription"},
    {"auth", Role::session, "TOKEN", "Gives the token, if the daemon has one"},
    {"help", Role::help, "[NAME]",
     "Explains every address, or one address, matrix type, preset or term"},
    {"quit", Role::session, "", "Closes the connection, never the daemon"},
};

}  // namespace ffdn
