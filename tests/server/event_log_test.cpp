#include "server/common/event_log.hpp"

#include <algorithm>
#include <cstdio>
#include <string>
#include <utility>

#include <unistd.h>

#include "tests/support/catch.hpp"

namespace ffdn::test {
namespace {

using namespace std::chrono_literals;

constexpr EventClock::time_point first_event{1h};

/// What `work` writes to the log.
template <class Work>
std::string logged_by(const Work& work) {
    std::FILE* const file = std::tmpfile();
    REQUIRE(file != nullptr);
    const int real = ::dup(STDERR_FILENO);
    ::dup2(fileno(file), STDERR_FILENO);
    work();
    ::dup2(real, STDERR_FILENO);
    ::close(real);
    std::string text(static_cast<std::size_t>(::lseek(fileno(file), 0, SEEK_END)), '\0');
    CHECK(::pread(fileno(file), text.data(), text.size(), 0) == std::ssize(text));
    std::fclose(file);
    return text;
}

std::ptrdiff_t lines_in(const std::string& text) { return std::ranges::count(text, '\n'); }

}  // namespace

TEST_CASE("A repeated event is counted, and told later with its newest figures") {
    EventLog events;
    CHECK(lines_in(logged_by([&] {
              events.report(EventKind::xrun, {}, "at 10%", 1, first_event);
              events.report(EventKind::xrun, {}, "at 20%", 3, first_event + 2s);
              events.tick(first_event + 9s);
          })) == 1);
    const std::string count = logged_by([&] { events.tick(first_event + 10s); });
    CHECK(count.ends_with("at 20% (3 more times in 10 s, the last 8 s ago; 4 in all)\n"));
    CHECK(logged_by([&] { events.flush(first_event + 11s); }).empty());
    // After a quiet hour it is news again.
    CHECK(logged_by([&] {
              events.report(EventKind::xrun, {}, "at 30%", 1, first_event + 2h);
          }).ends_with("at 30%\n"));
}

TEST_CASE("A fault that never ends takes one line an hour") {
    EventLog events;
    const std::string log = logged_by([&] {
        for (auto time = 0s; time < 240h; time += 11s) {
            events.report(EventKind::limiting, "voice", "limited", 1, first_event + time);
        }
    });
    CHECK(lines_in(log) >= 240);
    CHECK(lines_in(log) <= 244);
}

TEST_CASE("A flood of different events takes bounded room, and hides no other kind") {
    EventLog events;
    const std::string log = logged_by([&] {
        for (int count = 0; count < 36'000; ++count) {
            const std::string text = "no address " + std::to_string(count);
            events.report(EventKind::unknown_address, text, text, 1, first_event + count * 100ms);
        }
        events.report(EventKind::refused_command, "cue", "no preset", 1, first_event + 1h);
    });
    CHECK(lines_in(log) < 90);
    CHECK(log.ends_with("no preset\n"));
    CHECK(events.recent().size() == EventLog::most_of_a_kind + 2);
    CHECK(events.recent().front().text == "no preset");
    CHECK(events.total(EventKind::unknown_address) == 36'000);
}

TEST_CASE("The last line about a state is the one that holds") {
    const auto [on, off] = GENERATE(std::pair(EventKind::panic, EventKind::resume),
                                    std::pair(EventKind::overload, EventKind::overload));
    EventLog events;
    EventClock::time_point now = first_event;
    std::string log;
    const auto report = [&](EventKind kind, const char* text) {
        log += logged_by([&] { events.report(kind, text, text, 1, now += 10ms); });
    };
    const auto wait = [&](EventClock::duration time) {
        log += logged_by([&] { events.tick(now += time); });
    };
    const auto last_is_shut = [&] { return log.rfind("shut") > log.rfind("open"); };

    for (int round = 0; round < 3; ++round) {
        for (int press = 0; press < 5; ++press) report(on, "shut");
        report(off, "open");
        CHECK(!last_is_shut());
    }
    report(on, "shut");
    CHECK(last_is_shut());
    CHECK(lines_in(log) == 10);
    wait(11s);
    CHECK(last_is_shut());

    // A flood is counted, and the end of it is told within a minute.
    for (int round = 0; round < 500; ++round) {
        report(off, "open");
        report(on, "shut");
    }
    wait(1min);
    CHECK(last_is_shut());
    CHECK(log.ends_with("; 516 in all)\n"));
    CHECK(lines_in(log) < 40);
}

TEST_CASE("An event's text is one line, and is cut between two characters") {
    EventLog events;
    std::string text = "a\nb";
    for (int count = 0; count < 1000; ++count) text += "聖";
    CHECK(lines_in(logged_by([&] { events.report(EventKind::bad_packet, text, text); })) == 1);
    const std::string kept = events.recent().front().text;
    CHECK(kept.starts_with("a\\x0ab聖"));
    CHECK(kept.ends_with("聖..."));
    CHECK(kept.size() < 1010);
}

}  // namespace ffdn::test
