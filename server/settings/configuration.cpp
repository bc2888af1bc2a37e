#include "server/settings/configuration.hpp"

#include <algorithm>
#include <array>
#include <exception>
#include <new>

#include "core/network/validate.hpp"
#include "core/parameters/text.hpp"
#include "core/parameters/words.hpp"
#include "server/control/reverb.hpp"
#include "server/settings/disk.hpp"
#include "server/settings/limits_key.hpp"
#include "server/settings/network_file.hpp"
#include "server/settings/parameter_keys.hpp"

namespace ffdn {
namespace {

namespace fs = std::filesystem;

constexpr auto apis = std::to_array<std::string_view>({"auto", "jack", "alsa", "pulse", "clock"});
constexpr auto drivers = std::to_array<std::string_view>({"auto", "native", "rtaudio"});
constexpr std::size_t longest_jack_name = 63;
constexpr std::size_t longest_token = 256;

/// Runs a check from another layer, and gives its complaint the node's line.
template <class Check>
auto at_line_of(const YamlNode& node, Check check) {
    try {
        return check();
    } catch (const std::bad_alloc&) {
        throw;  // no fault of the file's
    } catch (const std::exception& error) {
        node.fail_at_key(error.what());
    }
}

/// Text that could be anything, so that only the look of it can show a slip.
std::string free_text(const YamlNode& node) {
    std::string text = node.text();
    for (const std::string_view quote : {"\u201C", "\u201D", "\u201E", "\u2018", "\u2019"}) {
        if (text.starts_with(quote)) node.fail(node.key() + " has curly quotes; use straight ones");
    }
    if (text.starts_with("\u00A0") || text.ends_with("\u00A0")) {
        node.fail(node.key() + " starts or ends with a no-break space");
    }
    if (printable(text) != text) node.fail(node.key() + " must be one line of text");
    return text;
}

std::string name_text(const YamlNode& node) {
    std::string text(trimmed(free_text(node)));
    if (text.empty()) node.fail(node.key() + " can't be empty");
    return text;
}

/// A name, or the keyword in any letter case.
std::string name_or(std::string_view keyword, const YamlNode& node) {
    const std::string text = name_text(node);
    return equal_ignoring_case(text, keyword) ? std::string(keyword) : text;
}

int read_sample_rate(const YamlNode& node) {
    const std::string text = node.text();
    const double rate = at_line_of(node, [&] { return parse_number(text, "sample_rate", "Hz"); });
    if (rate < lowest_sample_rate || rate > highest_sample_rate || rate != static_cast<int>(rate)) {
        node.fail("sample_rate is a whole number from " + format_number(lowest_sample_rate) +
                  " to " + format_number(highest_sample_rate) + " Hz, not " + in_quotes(text));
    }
    return static_cast<int>(rate);
}

std::string read_choice(const YamlNode& node, const std::string& key,
                        std::span<const std::string_view> choices) {
    std::string word = lower_case(name_text(node));
    if (std::ranges::find(choices, word) == choices.end()) {
        node.fail(key + " is " + list_of(choices) + ", not " + in_quotes(word) +
                  did_you_mean(word, choices));
    }
    return word;
}

AudioConfiguration read_audio(const YamlNode& section) {
    const YamlFields fields(
        section, {"api", "driver", "name", "input", "output", "sample_rate", "block", "connect"});
    AudioConfiguration audio;
    if (const auto node = fields.find("api")) audio.api = read_choice(*node, "api", apis);
    if (const auto node = fields.find("driver")) {
        audio.driver = read_choice(*node, "driver", drivers);
    }
    if (const auto node = fields.find("name")) {
        audio.name = name_text(*node);
        if (audio.name.size() > longest_jack_name || audio.name.find(':') != std::string::npos) {
            node->fail("name has at most " + std::to_string(longest_jack_name) +
                       " bytes and no colon, as JACK asks");
        }
    }
    if (const auto node = fields.find("input")) audio.input = name_or("default", *node);
    if (const auto node = fields.find("output")) audio.output = name_or("default", *node);
    if (const auto node = fields.find("sample_rate")) audio.sample_rate = read_sample_rate(*node);
    if (const auto node = fields.find("block")) {
        audio.block = node->integer(smallest_block, largest_block);
    }
    if (const auto node = fields.find("connect")) audio.connect = node->boolean();
    return audio;
}

/// YAML takes the colons and brackets of an IPv6 address for its own.
std::string address_text(const YamlNode& node) {
    if (node.is_map() || node.is_list()) {
        node.fail(node.key() + " needs an address here; put an IPv6 address in quotes");
    }
    return name_or("localhost", node);
}

std::vector<std::string> read_addresses(const YamlNode& list, void (*check)(std::string_view)) {
    std::vector<std::string> addresses;
    for (const YamlNode& item : list.items()) {
        addresses.push_back(address_text(item));
        at_line_of(item, [&] { check(addresses.back()); });
    }
    return addresses;
}

ControlOptions read_control(const YamlNode& section) {
    const YamlFields fields(section,
                            {"bind", "port", "allow", "token", "feedback", "announce", "hosts"});
    ControlOptions control;
    if (const auto node = fields.find("bind")) {
        control.bind = address_text(*node);
        if (control.bind.find_first_of(" ,/") != std::string::npos ||
            std::ranges::count(control.bind, ':') == 1) {
            node->fail("bind is one address or host name, without a port, not " +
                       in_quotes(control.bind));
        }
    }
    if (const auto node = fields.find("port")) {
        control.port = static_cast<std::uint16_t>(node->integer(0, 65535));
    }
    if (const auto node = fields.find("allow")) {
        control.allow = read_addresses(*node, check_allow_entry);
    }
    if (const auto node = fields.find("hosts")) {
        control.hosts = read_addresses(*node, check_host_entry);
    }
    if (const auto node = fields.find("token")) {
        control.token = free_text(*node);
        if (control.token.size() > longest_token) {
            node->fail("token has at most " + std::to_string(longest_token) + " bytes");
        }
    }
    if (const auto node = fields.find("feedback")) {
        control.feedback = read_addresses(*node, check_feedback_target);
        if (control.feedback.size() > most_feedback_targets) {
            node->fail_at_key("feedback lists at most " + std::to_string(most_feedback_targets) +
                              " targets, not " + std::to_string(control.feedback.size()));
        }
    }
    if (const auto node = fields.find("announce")) control.announce = node->boolean();
    return control;
}

std::vector<std::size_t> read_channels(const YamlNode& list) {
    std::vector<std::size_t> channels;
    for (const YamlNode& item : list.items()) {
        channels.push_back(item.integer(1, most_device_channels) - 1);
    }
    if (channels.empty() || channels.size() > most_channels) {
        list.fail(list.key() + " lists 1 to " + std::to_string(most_channels) + " channels, not " +
                  std::to_string(channels.size()));
    }
    return channels;
}

OutputLayout read_layout(const YamlNode& node, std::size_t outputs) {
    const std::string name = name_text(node);
    const OutputLayout layout = at_line_of(node, [&] { return parse_output_layout(name); });
    if (const std::string misfit = why_unfit(layout, outputs); !misfit.empty()) node.fail(misfit);
    return layout;
}

std::shared_ptr<const Network> read_custom(const YamlNode& node, const fs::path& folder,
                                           const ReverbConfiguration& reverb) {
    const fs::path file = folder / name_text(node);
    auto network =
        std::make_shared<const Network>(at_line_of(node, [&] { return read_network(file); }));
    if (network->inputs() != reverb.inputs.size() || network->outputs() != reverb.outputs.size()) {
        const auto channels = [](std::size_t inputs, std::size_t outputs) {
            return std::to_string(inputs) + " in and " + std::to_string(outputs) + " out";
        };
        node.fail(file.string() + " has other channels (" +
                  channels(network->inputs(), network->outputs()) + ") than the reverb (" +
                  channels(reverb.inputs.size(), reverb.outputs.size()) +
                  "); change the reverb's inputs and outputs");
    }
    return network;
}

std::vector<std::string_view> reverb_keys() {
    return with_parameters(
        {"inputs", "outputs", "layout", "preset", "setlist", "network", "limits"});
}

/// A reverb may be named `limits`, but it gives no parameter a pair of values.
bool holds_ranges(const YamlNode& map) {
    return equal_ignoring_case(map.key(), "limits") &&
           std::ranges::any_of(map.members(), [](const YamlNode& member) {
               return find_parameter(member.key()) != nullptr && member.is_list() &&
                      member.size() == 2;
           });
}

/// Such a key would otherwise be taken for a reverb's name, or for a section.
void refuse_unindented_keys(const YamlNode& map) {
    const std::vector<std::string_view> keys = reverb_keys();
    for (const YamlNode& member : map.members()) {
        const bool may_be_reverb =
            (member.is_map() && !holds_ranges(member)) || member.is_nothing();
        if (may_be_reverb || std::ranges::count(keys, lower_case(member.key())) == 0) continue;
        member.fail_at_key(
            in_quotes(member.key()) +
            " is a key of a reverb; indent it further than that reverb's name, under 'reverbs'");
    }
}

ReverbConfiguration read_reverb(const YamlNode& section, const fs::path& folder,
                                double sample_rate) {
    ReverbConfiguration reverb{.name = lower_case(section.key())};
    at_line_of(section, [&] { check_reverb_name(reverb.name); });
    const YamlFields fields(section, reverb_keys());
    if (const auto node = fields.find("inputs")) reverb.inputs = read_channels(*node);
    if (const auto node = fields.find("outputs")) reverb.outputs = read_channels(*node);
    if (const auto node = fields.find("layout"))
        reverb.layout = read_layout(*node, reverb.outputs.size());
    if (const auto node = fields.find("preset")) reverb.sound.preset = name_text(*node);
    if (const auto node = fields.find("setlist")) {
        for (const YamlNode& item : node->items()) reverb.sound.setlist.push_back(name_text(item));
    }
    reverb.sound.values = read_parameters(fields);
    if (const auto node = fields.find("network"))
        reverb.custom = read_custom(*node, folder, reverb);
    if (const auto node = fields.find("limits"))
        reverb.limits = read_limits(*node, reverb.custom != nullptr, sample_rate);
    for (const YamlNode& member : section.members()) {
        reverb.origins.emplace(lower_case(member.key()), member.origin());
    }
    return reverb;
}

}  // namespace

Configuration parse_configuration(std::string_view bytes, const fs::path& file) {
    const YamlTree tree = parse_yaml(bytes, file.string(), largest_settings_file);
    refuse_unindented_keys(YamlNode(tree));
    const YamlFields fields(YamlNode(tree), {"audio", "control", "midi", "reverbs"});
    Configuration configuration;
    if (const auto section = fields.find("audio")) configuration.audio = read_audio(*section);
    if (const auto section = fields.find("control")) configuration.control = read_control(*section);
    if (const auto section = fields.find("midi")) configuration.midi = read_midi_section(*section);
    if (const auto section = fields.find("reverbs")) {
        refuse_unindented_keys(*section);
        const std::vector<YamlNode> reverbs = section->members();
        if (reverbs.empty() || reverbs.size() > most_reverbs) {
            section->fail_at_key("reverbs names 1 to " + std::to_string(most_reverbs) +
                                 " reverbs, not " + std::to_string(reverbs.size()));
        }
        configuration.reverbs.clear();
        for (const YamlNode& reverb : reverbs) {
            configuration.reverbs.push_back(
                read_reverb(reverb, file.parent_path(), configuration.audio.sample_rate));
        }
    }
    return configuration;
}

Configuration read_configuration(const fs::path& file) {
    return parse_configuration(read_file(file, largest_settings_file), file);
}

bool same_layout(const Configuration& one, const Configuration& other) {
    return std::ranges::equal(
        one.reverbs, other.reverbs,
        [](const ReverbConfiguration& first, const ReverbConfiguration& second) {
            const bool same_network = first.custom && second.custom
                                          ? *first.custom == *second.custom
                                          : first.custom == second.custom;
            return first.name == second.name && first.inputs == second.inputs &&
                   first.outputs == second.outputs && first.layout == second.layout && same_network;
        });
}

}  // namespace ffdn
