// ffdnd: reads its flags and files, runs the Daemon, and turns what goes wrong into an exit status.
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <iostream>
#include <thread>

#include "core/network/validate.hpp"
#include "server/audio/backends/backend_list.hpp"
#include "server/audio/backends/priority.hpp"
#include "server/common/failure.hpp"
#include "server/common/log.hpp"
#include "server/daemon/daemon.hpp"
#include "server/daemon/flags.hpp"
#include "server/settings/disk.hpp"
#include "server/settings/file_batch.hpp"

namespace ffdn {
namespace {

/// Closing a stream takes as long as its server stays frozen, and a stop must not.
constexpr std::chrono::milliseconds longest_teardown{700};

void exit_by_deadline(ExitStatus status) {
    std::thread([status] {
        std::this_thread::sleep_for(longest_teardown);
        std::_Exit(static_cast<int>(status));
    }).detach();
}

ExitStatus fail(ExitStatus status, const std::exception& error) {
    log::error(cause_of(error));
    return status;
}

void print_devices(const Flags& flags) {
    AudioConfiguration audio{.driver = flags.driver.value_or("auto")};
    if (flags.audio && flags.audio != "clock") audio.api = *flags.audio;
    std::cout << BackendList().describe(audio) << std::flush;
}

/// The engine takes the input file's rate, unless --rate or a device says otherwise.
AudioFiles open_audio_files(Flags& flags) {
    AudioFiles files{.output = flags.output_file};
    if (!files.output.empty()) check_writable(files.output);
    if (flags.input_file.empty()) return files;
    const std::string name = flags.input_file.string();
    std::error_code no_output_yet;
    if (std::filesystem::equivalent(flags.input_file, flags.output_file, no_output_yet)) {
        throw FileError(name, "it is both the input file and the output file");
    }
    files.input = std::make_unique<InputLoop>(flags.input_file);
    const int rate = files.input->file_sample_rate();
    if (!flags.rate && rate >= lowest_sample_rate && rate <= highest_sample_rate) flags.rate = rate;
    return files;
}

ExitStatus serve(EventLoop& loop, Flags flags, Setup setup, AudioFiles files) {
    lock_memory_if_allowed();
    Daemon daemon(loop, std::move(flags), std::move(setup), std::move(files));
    ExitStatus status = ExitStatus::success;
    try {
        daemon.start();
        daemon.run();
        daemon.finish();
    } catch (const std::exception& error) {
        status = fail(ExitStatus::failure, error);
    }
    exit_by_deadline(status);
    return status;
}

ExitStatus run(Flags flags) {
    log::set_level(flags.log_level);
    prepare_audio_libraries(flags.log_level != log::Level::debug);
    if (flags.list_devices) {
        print_devices(flags);
        return ExitStatus::success;
    }

    // From here on a signal waits for the loop, so even an early one ends the daemon cleanly.
    EventLoop loop;
    if (!flags.check) {
        for (const int signal : {SIGINT, SIGTERM}) loop.on_signal(signal, [&loop] { loop.stop(); });
    }
    // A closed log or a recording past the file size limit must not end the sound.
    for (const int signal : {SIGHUP, SIGPIPE, SIGXFSZ}) std::signal(signal, SIG_IGN);

    AudioFiles files = open_audio_files(flags);
    if (!flags.check) {
        survive("finishing an upload",
                [&] { finish_interrupted_batch(find_state_directory(flags.state_dir)); });
    }
    Setup setup;
    try {
        setup = prepare_setup(flags);
    } catch (const FileError& error) {
        return fail(ExitStatus::bad_configuration, error);
    } catch (const std::invalid_argument& error) {
        return fail(ExitStatus::bad_flags, error);
    }
    if (!flags.check) return serve(loop, std::move(flags), std::move(setup), std::move(files));

    const std::string name = flags.config.empty() ? "the built-in configuration" : flags.config;
    std::cout << log::printable(name) << " is valid\n";
    return ExitStatus::success;
}

}  // namespace
}  // namespace ffdn

int main(int count, char** words) {
    using ffdn::ExitStatus;
    try {
        const auto parsed = ffdn::parse_flags(count, words);
        const auto* const flags = std::get_if<ffdn::Flags>(&parsed);
        return static_cast<int>(flags ? ffdn::run(*flags) : std::get<ExitStatus>(parsed));
    } catch (const std::exception& error) {
        return static_cast<int>(ffdn::fail(ExitStatus::failure, error));
    }
}
