#include "server/settings/midi_map.hpp"

#include <algorithm>
#include <span>
#include <string_view>

#include "core/parameters/words.hpp"
#include "server/settings/yaml.hpp"

namespace ffdn {
namespace {

// In the order of its enum.
constexpr auto midi_kind_names = std::to_array<std::string_view>({"cc", "cc14", "note", "program"});

constexpr auto midi_api_names = std::to_array<std::string_view>({"auto", "jack", "alsa", "off"});

std::size_t index_among(const YamlNode& node, std::span<const std::string_view> names) {
    const std::string word = lower_case(trimmed(node.text()));
    const auto found = std::ranges::find(names, word);
    if (found == names.end()) {
        node.fail(node.key() + " is " + list_of(names) + ", not " + in_quotes(word) +
                  did_you_mean(word, names));
    }
    return found - names.begin();
}

std::string one_line(const YamlNode& node) {
    std::string text(trimmed(node.text()));
    if (text.empty()) node.fail(node.key() + " can't be empty");
    // No stricter than a preset's name, which `learn preset` puts in a row of the state.
    if (std::ranges::any_of(text, [](unsigned char letter) { return letter < ' '; }))
        node.fail(node.key() + " must be one line of text");
    return text;
}

std::vector<std::string> lines_of(const YamlNode& list) {
    std::vector<std::string> lines;
    for (const YamlNode& item : list.items()) lines.push_back(one_line(item));
    return lines;
}

int read_midi_channel(const YamlNode& node) {
    return equal_ignoring_case(node.text(), "any") ? 0 : node.integer(1, 16);
}

MidiControl read_midi_control(const YamlNode& row, const YamlFields& fields, int default_channel) {
    MidiControl control{.channel = default_channel};
    int kinds_named = 0;
    for (std::size_t kind = 0; kind < midi_kind_names.size(); ++kind) {
        const auto node = fields.find(midi_kind_names[kind]);
        if (!node) continue;
        ++kinds_named;
        control.kind = static_cast<MidiControl::Kind>(kind);
        control.number =
            node->integer(0, control.kind == MidiControl::Kind::cc14 ? midi_pair_offset - 1 : 127);
    }
    if (kinds_named != 1) row.fail("a row names exactly one of " + list_of(midi_kind_names));
    if (const auto node = fields.find("channel")) control.channel = read_midi_channel(*node);
    return control;
}

MidiBinding read_midi_row(const YamlNode& row, int default_channel) {
    const YamlFields fields(row, {"cc", "cc14", "note", "program", "channel", "to", "mode",
                                  "encoding", "range", "value"});
    MidiBinding binding{.control = read_midi_control(row, fields, default_channel)};
    const auto to = fields.find("to");
    if (!to) row.fail("a row needs an address, such as 'to: /reverb/decay'");
    binding.to = one_line(*to);
    binding.origin = to->origin();
    if (const auto node = fields.find("mode")) {
        binding.mode = static_cast<MidiMode>(index_among(*node, midi_mode_names));
    }
    if (const auto node = fields.find("encoding")) {
        binding.encoding = static_cast<MidiEncoding>(index_among(*node, midi_encoding_names));
        if (binding.mode != MidiMode::relative) node->fail("encoding needs 'mode: relative'");
    }
    if (const auto node = fields.find("range")) {
        const std::vector<std::string> ends = lines_of(*node);
        if (ends.size() != 2) node->fail("range is two values, such as [-24, 0]");
        binding.range = {ends[0], ends[1]};
    }
    if (const auto node = fields.find("value")) {
        binding.value = lines_of(*node);
        if (binding.value.empty()) node->fail_at_key("value can't be empty");
    }
    return binding;
}

std::string quoted_list(std::span<const std::string> items) {
    std::string text;
    for (const std::string& item : items) text += (text.empty() ? "" : ", ") + yaml_quoted(item);
    return "[" + text + "]";
}

template <class Enum>
std::string name_among(std::span<const std::string_view> names, Enum value) {
    return std::string(names[static_cast<std::size_t>(value)]);
}

}  // namespace

std::vector<MidiBinding> read_midi_map(const YamlNode& list, int default_channel) {
    std::vector<MidiBinding> map;
    for (const YamlNode& row : list.items()) {
        if (map.size() == most_midi_bindings) {
            row.fail(list.key() + " has at most " + std::to_string(most_midi_bindings) + " rows");
        }
        map.push_back(read_midi_row(row, default_channel));
    }
    return map;
}

MidiConfiguration read_midi_section(const YamlNode& section) {
    const YamlFields fields(section, {"api", "connect", "channel", "feedback", "programs", "map"});
    MidiConfiguration midi;
    if (const auto node = fields.find("api")) {
        midi.api = midi_api_names[index_among(*node, midi_api_names)];
    }
    if (const auto node = fields.find("connect")) midi.connect = lines_of(*node);
    if (const auto node = fields.find("channel")) midi.channel = read_midi_channel(*node);
    if (const auto node = fields.find("feedback")) midi.feedback = node->boolean();
    if (const auto node = fields.find("programs")) {
        midi.programs = static_cast<MidiPrograms>(index_among(*node, midi_programs_names));
    }
    if (const auto node = fields.find("map")) midi.map = read_midi_map(*node, midi.channel);
    return midi;
}

std::string describe(const MidiControl& control) {
    return name_among(midi_kind_names, control.kind) + " " + std::to_string(control.number) +
           (control.channel == 0 ? "" : " on channel " + std::to_string(control.channel));
}

std::string midi_row_text(const MidiBinding& binding) {
    const MidiControl& control = binding.control;
    std::string text =
        "{" + name_among(midi_kind_names, control.kind) + ": " + std::to_string(control.number);
    if (control.channel != 0) text += ", channel: " + std::to_string(control.channel);
    text += ", to: " + yaml_quoted(binding.to);
    if (binding.mode) text += ", mode: " + name_among(midi_mode_names, *binding.mode);
    if (binding.mode == MidiMode::relative) {
        text += ", encoding: " + name_among(midi_encoding_names, binding.encoding);
    }
    if (binding.range) text += ", range: " + quoted_list(*binding.range);
    if (!binding.value.empty()) text += ", value: " + quoted_list(binding.value);
    return text + "}";
}

}  // namespace ffdn
