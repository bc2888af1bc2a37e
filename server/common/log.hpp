// The log, on standard error. For any thread but the audio thread.
#pragma once

#include <cstdint>
#include <sstream>
#include <string>
#include <string_view>

namespace ffdn::log {

enum class Level : std::uint8_t { debug, info, warning, error };

/// Lines below this level are dropped. It starts at `info`.
void set_level(Level level);
bool is_enabled(Level level);

/// Spells out control characters and broken UTF-8 as `\xNN`, so that no text can start a line of
/// its own or steer a terminal.
std::string printable(std::string_view text);

/// Writes exactly one line, whatever the text holds.
void write_line(Level level, std::string_view text);

/// Says that a line was lost, and needs no memory for that.
void note_lost_line() noexcept;

/// Joins the parts as a stream would: `log::info("saved ", count, " presets")`. Never throws.
template <typename... Parts>
void write(Level level, const Parts&... parts) noexcept {
    try {
        if (!is_enabled(level)) return;
        std::ostringstream line;
        line.exceptions(std::ios::badbit);
        (line << ... << parts);
        write_line(level, line.view());
    } catch (const std::exception&) {
        note_lost_line();
    }
}

template <typename... Parts>
void debug(const Parts&... parts) {
    write(Level::debug, parts...);
}

template <typename... Parts>
void info(const Parts&... parts) {
    write(Level::info, parts...);
}

template <typename... Parts>
void warning(const Parts&... parts) {
    write(Level::warning, parts...);
}

template <typename... Parts>
void error(const Parts&... parts) {
    write(Level::error, parts...);
}

}  // namespace ffdn::log
