#include "server/settings/recording_key.hpp"

#include <algorithm>

#include <yaml-cpp/binary.h>

namespace ffdn {
namespace {

std::string to_base64(const std::vector<std::int16_t>& samples) {
    std::vector<unsigned char> bytes;
    for (const std::int16_t sample : samples) {
        const auto bits = static_cast<std::uint16_t>(sample);
        bytes.insert(bytes.end(),
                     {static_cast<unsigned char>(bits), static_cast<unsigned char>(bits >> 8U)});
    }
    return YAML::EncodeBase64(bytes.data(), bytes.size());
}

std::vector<std::int16_t> read_recorded_channel(const YamlNode& node) {
    // An editor may have wrapped the long line.
    std::string text = node.text();
    std::erase_if(text, [](char letter) { return letter == ' ' || letter == '\n'; });

    // The decoder lets much pass, so the proof is that the samples give the same text again.
    std::vector<std::int16_t> samples;
    if (std::ranges::all_of(text, [](char letter) { return letter >= '+' && letter <= 'z'; })) {
        const std::vector<unsigned char> bytes = YAML::DecodeBase64(text);
        for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
            samples.push_back(static_cast<std::int16_t>(bytes[at] | bytes[at + 1] << 8U));
        }
    }
    if (samples.empty() || to_base64(samples) != text) {
        node.fail(node.key() + " is damaged here: a channel is 16-bit samples in Base64");
    }
    if (samples.size() > RecordedReflections::most_frames) {
        node.fail(node.key() + " has at most " + std::to_string(RecordedReflections::most_frames) +
                  " samples in a channel, not " + std::to_string(samples.size()));
    }
    return samples;
}

}  // namespace

RecordedReflections read_recording(const YamlNode& list) {
    const std::vector<YamlNode> items = list.items();
    if (items.size() != 1 && items.size() != 2 && items.size() != 4) {
        list.fail_at_key(list.key() + " lists 1, 2 or 4 channels, not " +
                         std::to_string(items.size()));
    }
    RecordedReflections::Channels channels;
    for (const YamlNode& item : items) {
        channels.push_back(read_recorded_channel(item));
        if (channels.back().size() != channels.front().size()) {
            item.fail(list.key() + " has channels of different lengths; the file may be cut short");
        }
    }
    return RecordedReflections(std::move(channels));
}

std::string recording_lines(const RecordedReflections& recording, const std::string& indent) {
    if (recording.is_empty()) return {};
    std::string text = indent + std::string(recording_key) + ":\n";
    // The closing quote shows that the file is whole.
    for (const auto& channel : recording.channels()) {
        text += indent + "  - " + yaml_quoted(to_base64(channel)) + "\n";
    }
    return text;
}

}  // namespace ffdn
