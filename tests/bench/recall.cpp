// Times the recall of a scene on the 16 reverbs of a real daemon, while they play noise: from the
// command until `sync` says that all have begun to sound. Usage: recall_bench PATH_OF_FFDND
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

#include "server/settings/presets.hpp"
#include "server/sound_files/sound_writer.hpp"
#include "tests/bench/running_daemon.hpp"
#include "tests/support/signals.hpp"

namespace ffdn {
namespace {

using namespace std::chrono_literals;

constexpr double longest_ms = 50;

/// Each of the commands must be answered by a bare `OK`. Returns the milliseconds that they took.
double carry_out(int connection, const std::vector<std::string>& commands) {
    std::string lines;
    std::string expected;
    for (const std::string& command : commands) {
        lines += command + '\n';
        expected += "OK\n";
    }
    const auto start = std::chrono::steady_clock::now();
    send(connection, lines.data(), lines.size(), MSG_NOSIGNAL);
    for (std::string replies; replies != expected;) {
        const std::string more = read_some(connection);
        replies += more;
        require(!more.empty() && expected.starts_with(replies), (lines + replies).c_str());
    }
    return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
        .count();
}

/// Scene N gives the first reverb preset N, and each further reverb the one `stride` further on.
void save_scenes(int connection, const std::vector<std::string>& presets, std::size_t stride,
                 const std::string& spillover) {
    for (std::size_t scene = 0; scene < presets.size(); ++scene) {
        std::vector<std::string> commands{"/*/spillover " + spillover,
                                          "/*/gain -" + std::to_string(18 + scene % 2 * 6)};
        for (std::size_t k = 0; k < most_reverbs; ++k) {
            commands.push_back("/r" + std::to_string(k) + "/preset " +
                               presets[(scene + k * stride) % presets.size()]);
        }
        commands.push_back("scenes save " + presets[scene]);
        carry_out(connection, commands);
    }
    carry_out(connection, {"sync"});
}

bool time_scenes(int connection, const std::vector<std::string>& scenes, const std::string& title,
                 const std::string& seconds) {
    std::vector<std::pair<double, std::string>> times;
    for (const std::string& scene : scenes) {
        std::this_thread::sleep_for(300ms);
        std::string cue = "scene " + scene;
        cue += " " + seconds;
        times.emplace_back(carry_out(connection, {cue, "sync"}), scene);
    }
    std::ranges::sort(times);
    std::printf("%-52s median %5.1f ms, worst %5.1f ms (%s)\n", title.c_str(),
                times[times.size() / 2].first, times.back().first, times.back().second.c_str());
    return times.back().first <= longest_ms;
}

void write_files(const std::filesystem::path& folder) {
    std::ofstream config(folder / "ffdnd.yaml");
    config << "reverbs:\n";
    for (std::size_t k = 0; k < most_reverbs; ++k) {
        config << "  r" << k << ": {inputs: [1, 2], outputs: [" << 2 * k + 1 << ", " << 2 * k + 2
               << "]}\n";
    }
    SoundWriter writer(folder / "noise.wav", {}, [](const auto&) {});
    writer.write(test::record(test::noise(), 1, 96000).front().data(), 48000);
    writer.close();
}

bool time_recalls(const char* program, const std::filesystem::path& folder) {
    write_files(folder);
    const RunningDaemon daemon(
        program, folder, {"--config", folder / "ffdnd.yaml", "--input-file", folder / "noise.wav"});
    std::uint16_t port = daemon.port();
    const int connection = loopback_socket(SOCK_STREAM, port);
    const std::vector<std::string> presets = PresetLibrary().names();
    std::printf("From `scene` to the sound of 16 reverbs (at most %.0f ms)\n", longest_ms);
    bool met = true;
    for (const std::size_t stride : {1, 0}) {
        const std::string kind = stride > 0 ? "16 presets, " : "One preset on all, ";
        save_scenes(connection, presets, stride, "off");
        met = time_scenes(connection, presets, kind + "at once", "0") && met;
        met = time_scenes(connection, presets, kind + "each in the fade before", "0.5") && met;
        save_scenes(connection, presets, stride, "on");
        met = time_scenes(connection, presets, kind + "with spillover", "0") && met;
    }
    return met;
}

}  // namespace
}  // namespace ffdn

int main(int argc, char** argv) { return ffdn::run_daemon_bench(argc, argv, ffdn::time_recalls); }
