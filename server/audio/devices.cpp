#include "server/audio/devices.hpp"

#include <algorithm>
#include <vector>

#include "core/parameters/words.hpp"
#include "server/log.hpp"

namespace ffdn {
namespace {

using Kind = DeviceError::Kind;
using Candidates = std::vector<DeviceInfo>;

struct Direction {
    std::string word;
    std::size_t DeviceInfo::* channels;
    bool DeviceInfo::* is_default;
};

const Direction input_side{"input", &DeviceInfo::inputs, &DeviceInfo::is_default_input};
const Direction output_side{"output", &DeviceInfo::outputs, &DeviceInfo::is_default_output};

std::string quoted_names(const Candidates& devices) {
    std::string names;
    for (const DeviceInfo& device : devices) {
        names += (names.empty() ? "'" : ", '") + device.name + "'";
    }
    return names;
}

/// Whole names come first, so that a name that is part of another can still be chosen.
Candidates matching(const Candidates& devices, const std::string& name, bool exact) {
    const auto keep = [&](auto test) {
        Candidates kept;
        std::ranges::copy_if(devices, std::back_inserter(kept), test, &DeviceInfo::name);
        return kept;
    };
    const Candidates whole = keep([&](const std::string& other) { return other == name; });
    if (!whole.empty()) return {whole.front()};
    if (exact) return {};

    const std::string folded = lower_case(name);
    const Candidates recased = keep([&](const auto& other) { return lower_case(other) == folded; });
    if (!recased.empty()) return {recased.front()};
    return keep([&](const auto& other) { return lower_case(other).find(folded) != folded.npos; });
}

DeviceInfo choose(const Api& api, std::span<const DeviceInfo> all, const Direction& side,
                  const std::string& name, bool exact) {
    Candidates devices;
    std::ranges::copy_if(all, std::back_inserter(devices),
                         [&](const DeviceInfo& device) { return device.*side.channels > 0; });
    const std::string title(api.title);
    if (devices.empty()) throw DeviceError(Kind::no_such_name, title + " has no " + side.word);

    if (!exact && lower_case(name) == "default") {
        const auto marked = std::ranges::find(devices, true, side.is_default);
        return marked != devices.end() ? *marked : devices.front();
    }
    const Candidates matches = matching(devices, name, exact);
    if (matches.empty()) {
        throw DeviceError(Kind::no_such_name, title + " has no " + side.word + " '" + name +
                                                  "'; it has " + quoted_names(devices));
    }
    if (matches.size() > 1) {
        throw DeviceError(Kind::unusable, "'" + name + "' fits more than one " + title + " " +
                                              side.word + ": " + quoted_names(matches));
    }
    return matches.front();
}

std::string counted(std::size_t count, const std::string& word) {
    return std::to_string(count) + " " + word + (count == 1 ? "" : "s");
}

void check_channels(const DeviceInfo& device, const Direction& side, std::size_t needed) {
    if (device.*side.channels >= needed) return;
    throw DeviceError(Kind::unusable, "too few channels: '" + device.name + "' has " +
                                          counted(device.*side.channels, side.word) +
                                          ", but the reverbs use " + side.word + " " +
                                          std::to_string(needed));
}

}  // namespace

DeviceChoice choose_devices(const Api& api, std::span<const DeviceInfo> devices,
                            const DeviceRequest& request) {
    if (devices.empty()) {
        throw DeviceError(Kind::no_device, std::string(api.title) + " has no device");
    }
    DeviceChoice choice{.inputs = request.inputs};
    choice.output = choose(api, devices, output_side, request.audio.output, request.exact_names);
    if (request.inputs > 0) {
        choice.input = choose(api, devices, input_side, request.audio.input, request.exact_names);
    }
    // Ports that the daemon doesn't connect need no counterpart.
    if (api == jack_api && !request.audio.connect) return choice;

    if (request.one_input_will_do) choice.inputs = std::min(choice.inputs, choice.input.inputs);
    check_channels(choice.input, input_side, choice.inputs);
    check_channels(choice.output, output_side, request.outputs);
    return choice;
}

std::string describe_devices(const Api& api, std::span<const DeviceInfo> devices) {
    std::string text = std::string(api.title) + " (--audio " + std::string(api.key) + ")\n";
    if (devices.empty()) text += "  no devices\n";
    for (const DeviceInfo& device : devices) {
        text += "  '" + log::printable(device.name) + "': " + counted(device.inputs, "input") +
                ", " + counted(device.outputs, "output") + ", " +
                std::to_string(device.sample_rate) + " Hz";
        if (device.is_default_input) text += ", default input";
        if (device.is_default_output) text += ", default output";
        text += '\n';
    }
    return text;
}

}  // namespace ffdn
