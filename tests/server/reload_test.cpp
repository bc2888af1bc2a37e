// The whole daemon in this process, on the built-in clock and a loopback port, while each
// allocation of a reload fails in turn.
#include <array>
#include <cstdio>
#include <limits>
#include <thread>

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include "server/common/failure.hpp"
#include "server/daemon/daemon.hpp"
#include "tests/server/settings/files.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/failing_allocator.hpp"

namespace ffdn::test {
namespace {

using namespace std::chrono_literals;

constexpr long all_that_follow = std::numeric_limits<long>::max();

// The smallest reverbs there are, since every trial builds them.
constexpr const char* first_file = R"(
audio: {api: clock, sample_rate: 8000}
control: {bind: 127.0.0.1, port: 0}
reverbs: {main: {ffm: scalar, lines: 2, decay: 2}})";

/// Changes the device, the sockets, the reverbs and the sound, and names a new preset.
constexpr const char* second_file = R"(
audio: {api: clock, sample_rate: 9000}
control: {bind: localhost, port: 0, allow: [127.0.0.1, "::1"]}
reverbs: {extra: {preset: added, outputs: [3]}, main: {ffm: scalar, lines: 2, decay: 3}})";

constexpr const char* other_sound_file = R"(
audio: {api: clock, sample_rate: 8000}
control: {bind: 127.0.0.1, port: 0}
reverbs: {main: {ffm: delay, lines: 2, decay: 3}})";

class RunningDaemon {
public:
    RunningDaemon() {
        // The log would get a line for each trial. Sanitizers don't write through this stream.
        static std::FILE* const nowhere = std::fopen("/dev/null", "w");
        stderr = nowhere;
        write(first_file);
        const Flags flags{.config = folder_.path() / "ffdnd.yaml", .state_dir = folder_.path()};
        daemon = std::make_unique<Daemon>(loop_, flags, prepare_setup(flags), AudioFiles{});
        daemon->start();
    }

    void write(const std::string& file) {
        folder_.write("ffdnd.yaml", file);
        std::filesystem::remove(folder_.path() / "presets/added.yaml");
        if (file == second_file) folder_.write("presets/added.yaml", "{ffm: scalar, lines: 2}");
    }

    bool reload() {
        daemon->begin_reload();
        return daemon->end_reload();
    }

    /// Runs the daemon's loop until a new connection has had all its replies.
    std::string say(const std::string& commands) {
        const int client = ::socket(AF_INET, SOCK_STREAM, 0);
        const sockaddr_in address{AF_INET, htons(daemon->port()), {htonl(INADDR_LOOPBACK)}, {}};
        const auto deadline = std::chrono::steady_clock::now() + 30s;
        std::string replies;
        bool is_over = false;
        while (::connect(client, reinterpret_cast<const sockaddr*>(&address), sizeof address) !=
               0) {
            if (std::chrono::steady_clock::now() > deadline) FAIL("the port is closed");
            run_loop();
        }
        ::send(client, commands.data(), commands.size(), MSG_NOSIGNAL);
        ::shutdown(client, SHUT_WR);
        while (!is_over && std::chrono::steady_clock::now() < deadline) {
            run_loop();
            std::array<char, 4096> bytes{};
            const ssize_t count = ::recv(client, bytes.data(), bytes.size(), MSG_DONTWAIT);
            if (count > 0) replies.append(bytes.data(), count);
            is_over = count == 0;
        }
        ::close(client);
        if (!is_over) FAIL("no reply to " + commands);
        return replies;
    }

    std::string describe() {
        return say("/*/{ffm,decay,size,preset}; presets; /status/sample_rate");
    }

    /// Waits until the meter of `main` passes a level, one way or the other.
    bool output_becomes(bool loud) {
        const auto deadline = std::chrono::steady_clock::now() + 30s;
        while (std::chrono::steady_clock::now() < deadline) {
            const std::string reply = say("/status/main/level_out");
            if ((std::stod(reply.substr(reply.find(' '))) > -70) == loud) return true;
            std::this_thread::sleep_for(5ms);
        }
        return false;
    }

    void check_that_it_plays() {
        REQUIRE(say("/main/gain -60; /main/clear; sync") == "OK\nOK\nOK\n");
        CHECK(output_becomes(false));
        REQUIRE(say("/main/gain -20; sync; /main/impulse; sync") == "OK\nOK\nOK\nOK\n");
        CHECK(output_becomes(true));
    }

private:
    void run_loop() {
        loop_.post([this] { loop_.stop(); });
        daemon->run();
    }

    ScratchFolder folder_;
    EventLoop loop_;

public:
    std::unique_ptr<Daemon> daemon;
};

}  // namespace

TEST_CASE("whichever allocation of a reload fails, it is taken whole or not at all") {
    const auto [file, failures] =
        GENERATE(std::pair(second_file, 1L), std::pair(other_sound_file, all_that_follow));
    RunningDaemon rig;
    REQUIRE(rig.say("size 7; sync") == "OK\nOK\n");
    const std::string before = rig.describe();
    rig.write(file);
    REQUIRE(rig.reload());
    const std::string after = rig.describe();
    REQUIRE(mentions(after, "/main/decay 3"));
    REQUIRE(mentions(after, "/main/size 7"));

    long refusals = 0;
    bool is_taken = true;
    bool has_struck = true;
    for (long skipped = 0; has_struck; ++skipped) {
        CAPTURE(skipped);
        if (is_taken) {
            rig.write(first_file);
            REQUIRE(rig.reload());
            REQUIRE(rig.describe() == before);
            rig.write(file);
        }
        {
            const AllocationFailure failure(skipped, failures);
            is_taken = rig.reload();
            has_struck = failure.has_struck();
        }
        REQUIRE(rig.describe() == (is_taken ? after : before));
        if (!is_taken && ++refusals == 500) rig.check_that_it_plays();
    }
    CHECK(is_taken);
    CHECK(refusals > 500);
    rig.check_that_it_plays();
}

TEST_CASE("whichever allocation fails as the new engine is started, it plays in the end") {
    RunningDaemon rig;
    rig.write(second_file);
    REQUIRE(rig.reload());
    // By then the old engine has faded out, or is given up on.
    std::this_thread::sleep_for(Supervisor::longest_fade);
    long skipped = 0;
    for (bool has_struck = true; has_struck; ++skipped) {
        const AllocationFailure failure(skipped, all_that_follow);
        survive("a tick", [&] { rig.daemon->tick(); });
        has_struck = failure.has_struck();
    }
    CHECK(skipped > 10);
    rig.check_that_it_plays();
}

}  // namespace ffdn::test
