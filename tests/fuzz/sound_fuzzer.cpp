// Any bytes as an uploaded sound file. The decoder throws a FileError that starts with the upload's
// name and nothing else, or gives channels of one length, within the limits.
#include "server/sound_files/uploaded_sound.hpp"
#include "tests/fuzz/fuzzing.hpp"

using namespace ffdn;
using namespace ffdn::fuzzing;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    constexpr DecodingLimits limits{.most_seconds = 2, .most_samples = 50'000};
    const Warn check_message = [](std::string_view line) {
        require(line.starts_with("room: ") && line.find("/proc/") == std::string_view::npos);
    };
    try {
        const Recording sound =
            decode_uploaded_sound(std::string(as_text(bytes, size)), "room", limits, check_message);
        require(sound.sample_rate > 0 && !sound.channels.empty());
        const std::size_t frames = sound.channels.front().size();
        for (const auto& channel : sound.channels) require(channel.size() == frames);
        require(frames * sound.channels.size() <= limits.most_samples);
        require(frames <= static_cast<std::size_t>(sound.sample_rate) * limits.most_seconds);
    } catch (const FileError& error) {
        check_message(error.what());
    }
    return 0;
}
