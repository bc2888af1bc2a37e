// What the libraries can't read, such as a phone's .m4a, through the ffmpeg program if it is there.
//
// ffmpeg never sees the file's name, which it could take for an option or a URL: the open file is
// its standard input. And it may use only containers that hold their own sound, so a playlist can't
// send it to other files or to the network.
#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <csignal>
#include <system_error>
#include <utility>
#include <vector>

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include "server/sound_files/decoder.hpp"
#include "server/sound_files/sndfile_handle.hpp"

namespace ffdn {
namespace {

static_assert(std::endian::native == std::endian::little, "ffmpeg's floats are used as they come");

constexpr const char* ffmpeg_containers =
    "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,eac3,flac,flv,loas,matroska,mov,mp3,mpc,mpc8,mpeg,"
    "mpegts,mxf,ogg,tak,truehd,tta,w64,wav,wv";

// clang-format off
constexpr auto ffmpeg_arguments = std::to_array<const char*>({
    "ffmpeg", "-nostdin", "-loglevel", "level+warning",
    "-protocol_whitelist", "file", "-format_whitelist", ffmpeg_containers,
    // Opened as a file and not as a pipe, since an .m4a often has its index at the end.
    "-i", "file:/dev/stdin",
    "-map", "0:a:0", "-map_metadata", "-1", "-codec:a", "pcm_f32le", "-f", "wav", "pipe:1",
    nullptr});
// clang-format on

class FfmpegProcess {
public:
    /// Throws std::system_error.
    explicit FfmpegProcess(const InputFile& file)
        : messages_(::memfd_create("ffmpeg messages", MFD_CLOEXEC)) {
        std::array<int, 2> ends{};
        if (!messages_.is_open() || ::pipe2(ends.data(), O_CLOEXEC) != 0) {
            throw std::system_error(errno, std::generic_category());
        }
        output_ = FileDescriptor(ends[0]);
        const FileDescriptor its_end(ends[1]);

        posix_spawn_file_actions_t files;
        posix_spawn_file_actions_init(&files);
        posix_spawn_file_actions_adddup2(&files, file.descriptor(), STDIN_FILENO);
        posix_spawn_file_actions_adddup2(&files, its_end.number(), STDOUT_FILENO);
        posix_spawn_file_actions_adddup2(&files, messages_.number(), STDERR_FILENO);
        posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
        // In a group of its own, Ctrl-C doesn't reach it and pass for the end of the file.
        posix_spawnattr_t attributes;
        posix_spawnattr_init(&attributes);
        posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
        const int error =
            ::posix_spawnp(&id_, ffmpeg_arguments[0], &files, &attributes,
                           const_cast<char* const*>(ffmpeg_arguments.data()), environ);
        posix_spawnattr_destroy(&attributes);
        posix_spawn_file_actions_destroy(&files);
        if (error != 0) throw std::system_error(error, std::generic_category());
    }
    ~FfmpegProcess() {
        if (id_ == 0) return;
        ::kill(id_, SIGKILL);
        wait();
    }
    FfmpegProcess(const FfmpegProcess&) = delete;
    FfmpegProcess& operator=(const FfmpegProcess&) = delete;

    [[nodiscard]] int output() const { return output_.number(); }

    /// Returns whether it succeeded.
    bool wait() {
        output_ = FileDescriptor();
        int status = 0;
        TEMP_FAILURE_RETRY(::waitpid(std::exchange(id_, 0), &status, 0));
        return WIFEXITED(status) && WEXITSTATUS(status) == 0;
    }

    /// Its first complaint, without the "[aac @ 0x55d0] [error] " in front.
    [[nodiscard]] std::string message() const {
        std::string all(1 << 16, 0);
        all.resize(std::max<ssize_t>(::pread(messages_.number(), all.data(), all.size(), 0), 0));
        // Most of its warnings are harmless, but a packet that is cut short gets no more than one,
        // and nor does a second .m4a on the end of the first.
        const std::size_t found =
            std::min({all.find("[error] "), all.find("[fatal] "), all.find("corrupt input"),
                      all.find("duplicated MOOV")});
        if (found == std::string::npos) return {};
        std::string text =
            all.substr(found, std::min<std::size_t>(all.find('\n', found) - found, 300));
        while (text.starts_with('[') && text.find("] ") != std::string::npos) {
            text.erase(0, text.find("] ") + 2);
        }
        constexpr std::string_view its_name_for_the_file = "file:/dev/stdin: ";
        if (text.starts_with(its_name_for_the_file)) text.erase(0, its_name_for_the_file.size());
        return text;
    }

private:
    FileDescriptor messages_;
    FileDescriptor output_;
    pid_t id_ = 0;
};

class FfmpegDecoder final : public Decoder {
public:
    FfmpegDecoder(const InputFile& file, Warn warn, const std::string& refusal)
        : file_(file), warn_(std::move(warn)), process_(file) {
        // libsndfile reads only the header, since it would stop the samples at 4 GiB.
        SF_INFO info{};
        const SndfilePointer header(
            sf_open_fd(::fcntl(process_.output(), F_DUPFD_CLOEXEC, 0), SFM_READ, &info, SF_TRUE));
        if (!header) {
            process_.wait();
            file.fail("can't read it as sound: " + explain_refusal(refusal));
        }
        const std::size_t channels = info.channels;
        set_format({info.samplerate, channels,
                    channels <= 2 ? usual_speakers(channels)
                                  : sndfile_layout(header.get(), channels).speakers});
        block_.resize(block_frames * channels);
    }

    std::span<const float> next() override {
        const std::size_t wanted = block_.size() * sizeof(float);
        std::size_t bytes = 0;
        while (bytes < wanted) {
            const ssize_t got = TEMP_FAILURE_RETRY(::read(
                process_.output(), reinterpret_cast<char*>(block_.data()) + bytes, wanted - bytes));
            if (got <= 0) break;
            bytes += got;
        }
        const std::size_t frames = bytes / sizeof(float) / format().channels;
        frames_ += static_cast<std::int64_t>(frames);
        if (frames == 0) check_end();
        return {block_.data(), frames * format().channels};
    }

private:
    [[nodiscard]] std::string explain_refusal(const std::string& refusal) const {
        const std::string message = process_.message();
        const auto says = [&](const char* words) {
            return message.find(words) != std::string::npos;
        };
        if (says("not on whitelist")) return "it is a playlist, or no sound file at all";
        if (says("matches no streams")) return "it has no sound track";
        if (says("moov atom")) return "it is cut off or unfinished, and lacks its index";
        return refusal + (message.empty() ? "" : " (ffmpeg: " + message + ")");
    }

    void check_end() {
        const bool succeeded = process_.wait();
        const std::string message = process_.message();
        const std::string detail = message.empty() ? "" : " (ffmpeg: " + message + ")";
        const std::string length = seconds_text(frames_, format().sample_rate);
        if (!succeeded) file_.fail("can't read all of it: ffmpeg failed after " + length + detail);
        if (frames_ == 0) file_.fail("it is cut off or damaged, and gave no sound" + detail);
        if (!message.empty()) {
            file_.warn(warn_, "it is cut off or damaged, and gave " + length + detail);
        }
    }

    const InputFile& file_;
    Warn warn_;
    FfmpegProcess process_;
    std::vector<float> block_;
    std::int64_t frames_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> open_ffmpeg_decoder(const InputFile& file, const Warn& warn,
                                             const std::string& refusal) {
    try {
        return std::make_unique<FfmpegDecoder>(file, warn, refusal);
    } catch (const std::system_error& error) {
        file.fail("can't read it as sound: " + refusal +
                  (error.code() == std::errc::no_such_file_or_directory
                       ? "; install ffmpeg to read .m4a, AAC, video and other formats"
                       : "; and ffmpeg can't be started: " + error.code().message()));
    }
}

}  // namespace ffdn
