#include "server/audio/backends/devices.hpp"

#include <algorithm>
#include <vector>

#include "core/parameters/words.hpp"
#include "server/common/log.hpp"

namespace ffdn {
namespace {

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

/// Whole names come first, so that a name that is part of another can still be chosen. Names and
/// aliases are searched apart, so that neither makes a part of the other ambiguous.
Candidates matching(const Candidates& devices, const std::string& name, bool exact) {
    const auto keep = [&](auto fits) {
        Candidates by_name;
        Candidates by_alias;
        for (const DeviceInfo& device : devices) {
            if (fits(device.name)) by_name.push_back(device);
            if (std::ranges::any_of(device.aliases, fits)) by_alias.push_back(device);
        }
        return by_name.empty() || (by_name.size() > 1 && by_alias.size() == 1) ? by_alias : by_name;
    };
    const Candidates whole = keep([&](const std::string& other) { return other == name; });
    if (!whole.empty()) return {whole.front()};
    if (exact) return {};

    const std::string folded = lower_case(name);
    const Candidates recased = keep([&](const auto& other) { return lower_case(other) == folded; });
    if (!recased.empty()) return {recased.front()};
    return keep([&](const auto& other) { return lower_case(other).find(folded) != folded.npos; });
}

/// Gives nothing if the default is wanted and there is none.
std::optional<DeviceInfo> choose(const Api& api, std::span<const DeviceInfo> all,
                                 const Direction& side, const std::string& name, bool exact) {
    Candidates devices;
    std::ranges::copy_if(all, std::back_inserter(devices),
                         [&](const DeviceInfo& device) { return device.*side.channels > 0; });
    if (is_default_name(name)) {
        const auto marked = std::ranges::find(devices, true, side.is_default);
        return marked != devices.end() ? std::optional(*marked) : std::nullopt;
    }
    const std::string title(api.title);
    const Candidates matches = matching(devices, name, exact);
    if (matches.empty()) {
        throw DeviceError(DeviceError::Kind::no_such_name,
                          title + " has no " + side.word + " '" + name + "'; it has " +
                              (devices.empty() ? "none" : quoted_names(devices)));
    }
    if (matches.size() > 1) {
        throw DeviceError(DeviceError::Kind::unusable, "'" + name + "' fits more than one " +
                                                           title + " " + side.word + ": " +
                                                           quoted_names(matches));
    }
    return matches.front();
}

std::string counted(std::size_t count, const std::string& word) {
    return std::to_string(count) + " " + word + (count == 1 ? "" : "s");
}

void check_channels(const DeviceInfo& device, const Direction& side, std::size_t needed) {
    if (device.*side.channels >= needed) return;
    throw DeviceError(DeviceError::Kind::unusable, "too few channels: '" + device.name + "' has " +
                                                       counted(device.*side.channels, side.word) +
                                                       ", but the reverbs use " + side.word + " " +
                                                       std::to_string(needed));
}

}  // namespace

bool DeviceRequest::wants_input_device() const {
    return inputs > 0 && !equal_ignoring_case(audio.input, "none");
}

bool is_default_name(std::string_view name) { return equal_ignoring_case(name, "default"); }

DeviceChoice choose_devices(const Api& api, std::span<const DeviceInfo> devices,
                            const DeviceRequest& request) {
    const std::string title(api.title);
    if (devices.empty()) throw DeviceError(DeviceError::Kind::no_device, title + " has no device");
    const AudioConfiguration& audio = request.audio;
    const auto output = choose(api, devices, output_side, audio.output, request.exact_names);
    if (!output) throw DeviceError(DeviceError::Kind::no_device, title + " has no default output");

    DeviceChoice choice{.output = *output};
    if (request.wants_input_device()) {
        choice.input = choose(api, devices, input_side, audio.input, request.exact_names);
    }
    if (choice.input) {
        choice.inputs = request.one_input_will_do ? std::min(request.inputs, choice.input->inputs)
                                                  : request.inputs;
        check_channels(*choice.input, input_side, choice.inputs);
    }
    check_channels(choice.output, output_side, request.outputs);
    return choice;
}

std::string describe_devices(const Api& api, std::span<const DeviceInfo> devices) {
    std::string text = std::string(api.title) + " (--audio " + std::string(api.key) + ")\n";
    if (devices.empty()) text += "  no devices\n";
    for (const DeviceInfo& device : devices) {
        text += "  '" + log::printable(device.name) +
                "': " + (device.input_is_busy ? "input busy" : counted(device.inputs, "input")) +
                ", " + (device.output_is_busy ? "output busy" : counted(device.outputs, "output"));
        if (device.sample_rate > 0) text += ", " + std::to_string(device.sample_rate) + " Hz";
        if (device.is_default_input) text += ", default input";
        if (device.is_default_output) text += ", default output";
        if (!device.description.empty()) text += " (" + log::printable(device.description) + ")";
        text += '\n';
    }
    return text;
}

}  // namespace ffdn
