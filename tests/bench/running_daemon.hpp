// For the benchmarks that start a real daemon on its own clock, and talk to it over loopback.
#pragma once

#include <array>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <string>
#include <vector>

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include "tests/bench/child.hpp"

namespace ffdn {

/// Connected to a loopback port, or for port 0, bound to a free one.
inline int loopback_socket(int type, std::uint16_t& port) {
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

inline std::string read_some(int descriptor) {
    std::array<char, 16384> buffer;
    const ssize_t size = read(descriptor, buffer.data(), buffer.size());
    require(size >= 0, "the daemon didn't answer");
    return {buffer.data(), static_cast<std::size_t>(size)};
}

inline std::uint16_t port_in_log(int log) {
    for (std::string text;;) {
        const std::string more = read_some(log);
        require(!more.empty(), ("the daemon didn't start:\n" + text).c_str());
        text += more;
        const std::size_t line = text.find("listening on ");
        if (line == text.npos || text.find('\n', line) == text.npos) continue;
        return static_cast<std::uint16_t>(std::stoi(text.substr(text.find(':', line) + 1)));
    }
}

class RunningDaemon {
public:
    RunningDaemon(const char* program, const std::filesystem::path& state,
                  std::vector<std::string> flags)
        : child_([&] {
              flags.insert(flags.begin(),
                           {program, "--audio", "clock", "--port", "0", "--state-dir", state});
              std::vector<char*> words(flags.size() + 1);
              for (std::size_t k = 0; k < flags.size(); ++k) words[k] = flags[k].data();
              dup2(log_[1], STDERR_FILENO);
              execv(program, words.data());
          }) {
        close(log_[1]);
        port_ = port_in_log(log_[0]);
    }

    [[nodiscard]] std::uint16_t port() const { return port_; }

private:
    static std::array<int, 2> open_pipe() {
        std::array<int, 2> ends{};
        require(pipe(ends.data()) == 0, "can't make a pipe");
        return ends;
    }

    std::array<int, 2> log_ = open_pipe();
    Child child_;
    std::uint16_t port_ = 0;
};

/// A whole `main`. `measure` gets the daemon's path and an empty folder, and returns whether its
/// bounds were met.
inline int run_daemon_bench(int argc, char** argv,
                            bool (*measure)(const char*, const std::filesystem::path&)) try {
    require(argc == 2, "give the path of ffdnd");
    std::string folder = std::filesystem::temp_directory_path() / "ffdn-bench-XXXXXX";
    require(mkdtemp(folder.data()) != nullptr, "can't make a state directory");
    const bool met = measure(argv[1], folder);
    std::filesystem::remove_all(folder);
    return met ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}

}  // namespace ffdn
