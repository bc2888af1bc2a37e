#include "server/common/log.hpp"

#include <cstdio>
#include <cstdlib>
#include <memory>

#include <spdlog/logger.h>
#include <spdlog/sinks/ansicolor_sink.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/parameters/utf8.hpp"

namespace ffdn::log {
namespace {

using Sink = spdlog::sinks::ansicolor_sink<spdlog::details::console_mutex>;

/// systemd names the journal's stream by device and inode, since children inherit the variable.
bool writes_to_journal() {
    const char* const named = std::getenv("JOURNAL_STREAM");
    struct stat stream{};
    return named != nullptr && fstat(STDERR_FILENO, &stream) == 0 &&
           named == std::to_string(stream.st_dev) + ':' + std::to_string(stream.st_ino);
}

struct Log {
    Log() { logger.set_pattern(journal ? "%v" : "%Y-%m-%d %T.%e %^%l%$: %v"); }

    bool journal = writes_to_journal();
    spdlog::logger logger{"ffdnd", std::make_shared<Sink>(stderr, spdlog::color_mode::automatic)};
};

Log& the_log() {
    static Log log;
    return log;
}

struct LevelNames {
    spdlog::level::level_enum spdlog;
    std::string_view journal_prefix;
};

LevelNames names_of(Level level) {
    switch (level) {
        case Level::debug: return {spdlog::level::debug, "<7>"};
        case Level::info: return {spdlog::level::info, "<6>"};
        case Level::warning: return {spdlog::level::warn, "<4>"};
        case Level::error: break;
    }
    return {spdlog::level::err, "<3>"};
}

}  // namespace

void set_level(Level level) { the_log().logger.set_level(names_of(level).spdlog); }

bool is_enabled(Level level) { return the_log().logger.should_log(names_of(level).spdlog); }

std::string printable(std::string_view text) {
    constexpr std::string_view digits = "0123456789abcdef";
    std::string shown;
    while (!text.empty()) {
        if (const std::size_t length = printable_length(text); length > 0) {
            shown += text.substr(0, length);
            text.remove_prefix(length);
        } else {
            const auto byte = static_cast<unsigned char>(text.front());
            shown += {'\\', 'x', digits[byte >> 4], digits[byte & 0xf]};
            text.remove_prefix(1);
        }
    }
    return shown;
}

void note_lost_line() noexcept {
    std::fputs("a line of the log is lost, because there is not enough memory\n", stderr);
}

void write_line(Level level, std::string_view text) {
    Log& log = the_log();
    const LevelNames names = names_of(level);
    const std::string line = std::string(log.journal ? names.journal_prefix : "") + printable(text);
    log.logger.log(names.spdlog, spdlog::string_view_t(line));
}

}  // namespace ffdn::log
