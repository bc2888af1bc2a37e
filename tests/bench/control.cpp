// Times the control port of a real daemon, over loopback. Usage: control_bench PATH_OF_FFDND
#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include "protocol/framing.hpp"
#include "protocol/osc.hpp"
#include "tests/bench/child.hpp"

namespace ffdn {
namespace {

using Clock = std::chrono::steady_clock;

constexpr int sets = 300'000;
constexpr int round_trips = 10'000;
constexpr double fewest_sets_a_second = 100'000;
constexpr double largest_round_trip_ratio = 3;

double seconds_since(Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
}

/// Connected to a loopback port, or for port 0, bound to a free one.
int loopback_socket(int type, std::uint16_t& port) {
    const int descriptor = socket(AF_INET, type, 0);
    sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
    auto* generic = reinterpret_cast<sockaddr*>(&address);
    socklen_t size = sizeof address;
    if (port == 0) {
        require(bind(descriptor, generic, size) == 0, "can't bind");
        getsockname(descriptor, generic, &size);
        port = ntohs(address.sin_port);
        return descriptor;
    }
    require(connect(descriptor, generic, size) == 0, "can't connect");
    const timeval patience{30, 0};
    setsockopt(descriptor, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    return descriptor;
}

std::string read_some(int descriptor) {
    std::array<char, 16384> buffer;
    const ssize_t size = read(descriptor, buffer.data(), buffer.size());
    require(size >= 0, "the daemon didn't answer");
    return {buffer.data(), static_cast<std::size_t>(size)};
}

std::uint16_t port_in_log(int log) {
    for (std::string text;;) {
        const std::string more = read_some(log);
        require(!more.empty(), ("the daemon didn't start:\n" + text).c_str());
        text += more;
        const std::size_t line = text.find("listening on ");
        if (line == text.npos || text.find('\n', line) == text.npos) continue;
        return static_cast<std::uint16_t>(std::stoi(text.substr(text.find(':', line) + 1)));
    }
}

double sets_a_second(std::uint16_t port, const std::string& commands, const std::string& expected) {
    const int connection = loopback_socket(SOCK_STREAM, port);
    const Clock::time_point start = Clock::now();
    const std::jthread sender([&] {
        send(connection, commands.data(), commands.size(), MSG_NOSIGNAL);
        shutdown(connection, SHUT_WR);
    });
    std::string replies;
    for (std::string more; !(more = read_some(connection)).empty();) replies += more;
    require(replies == expected, "the daemon gave the wrong replies");
    return sets / seconds_since(start);
}

/// Every set is a new value, so each goes on to the engine.
bool time_sets(std::uint16_t port) {
    const auto packet = [](const Message& message) {
        return framed(encode_osc(message), Framing::length_prefixed);
    };
    std::string lines;
    std::string verdicts;
    std::string packets;
    for (int count = 1; count <= sets; ++count) {
        const float decay = 1 + static_cast<float>(count % 64) / 8;
        lines += "decay " + std::to_string(decay) + '\n';
        verdicts += "OK\n";
        packets += packet({"/reverb/decay", {decay}});
    }
    const double text = sets_a_second(port, lines, verdicts);
    const double osc = sets_a_second(port, packets + packet({"/ping"}), packet({"/ping", {1}}));
    std::printf("Sets a second on one TCP connection: %.0f as text, %.0f as OSC (at least %.0f)\n",
                text, osc, fewest_sets_a_second);
    return std::min(text, osc) >= fewest_sets_a_second;
}

[[noreturn]] void echo(int descriptor) {
    for (std::array<char, 2048> buffer{};;) {
        sockaddr_in sender{};
        auto* generic = reinterpret_cast<sockaddr*>(&sender);
        socklen_t size = sizeof sender;
        const ssize_t count = recvfrom(descriptor, buffer.data(), buffer.size(), 0, generic, &size);
        if (count > 0) sendto(descriptor, buffer.data(), count, 0, generic, size);
    }
}

bool time_round_trips(std::uint16_t daemon_port) {
    std::uint16_t echo_port = 0;
    const int echo_socket = loopback_socket(SOCK_DGRAM, echo_port);
    const Child echoer([&] { echo(echo_socket); });
    const std::array peers{loopback_socket(SOCK_DGRAM, daemon_port),
                           loopback_socket(SOCK_DGRAM, echo_port)};
    const std::string query = encode_osc({"/reverb/decay"});
    std::array<std::vector<double>, 2> microseconds;
    // In turns, so that both meet the same load.
    for (int trip = 0; trip < 2 * round_trips; ++trip) {
        const int peer = trip / 100 % 2;
        const Clock::time_point start = Clock::now();
        send(peers[peer], query.data(), query.size(), 0);
        require(read_some(peers[peer]).starts_with("/reverb/decay"), "a query was refused");
        microseconds[peer].push_back(seconds_since(start) * 1e6);
    }
    for (std::vector<double>& times : microseconds) std::ranges::sort(times);
    const double ours = microseconds[0][round_trips / 2];
    const double bare = microseconds[1][round_trips / 2];
    std::printf(
        "Median UDP round trip: query %.1f us, bare echo %.1f us, %.2f times (at most %.0f)\n",
        ours, bare, ours / bare, largest_round_trip_ratio);
    return ours / bare <= largest_round_trip_ratio;
}

bool time_daemon(const char* program, const std::string& state) {
    std::array<int, 2> log{};
    require(pipe(log.data()) == 0, "can't make a pipe");
    const Child daemon([&] {
        dup2(log[1], STDERR_FILENO);
        execl(program, program, "--audio", "clock", "--port", "0", "--state-dir", state.c_str(),
              nullptr);
    });
    close(log[1]);
    const std::uint16_t port = port_in_log(log[0]);
    const bool quick = time_round_trips(port);
    return time_sets(port) && quick;
}

}  // namespace
}  // namespace ffdn

int main(int argc, char** argv) try {
    ffdn::require(argc == 2, "usage: control_bench PATH_OF_FFDND");
    std::string state = std::filesystem::temp_directory_path() / "ffdn-bench-XXXXXX";
    ffdn::require(mkdtemp(state.data()) != nullptr, "can't make a state directory");
    const bool met = ffdn::time_daemon(argv[1], state);
    std::filesystem::remove_all(state);
    return met ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
