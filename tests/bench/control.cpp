// Times the control port of a real daemon, over loopback. Usage: control_bench PATH_OF_FFDND
#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <string>
#include <thread>
#include <vector>

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include "protocol/framing.hpp"
#include "protocol/osc.hpp"
#include "tests/bench/running_daemon.hpp"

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

bool time_daemon(const char* program, const std::filesystem::path& state) {
    const RunningDaemon daemon(program, state, {});
    const bool quick = time_round_trips(daemon.port());
    return time_sets(daemon.port()) && quick;
}

}  // namespace
}  // namespace ffdn

int main(int argc, char** argv) { return ffdn::run_daemon_bench(argc, argv, ffdn::time_daemon); }
