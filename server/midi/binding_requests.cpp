#include "server/midi/binding_requests.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "core/parameters/text.hpp"
#include "core/parameters/words.hpp"
#include "server/control/controller.hpp"

namespace ffdn {
namespace {

template <class Enum>
Enum named(std::string_view what, std::span<const std::string_view> names, std::string_view word) {
    const auto found = std::ranges::find(names, lower_case(word));
    if (found == names.end()) {
        throw Refusal(ErrorCode::range, std::string(what) + " is " + list_of(names) + ", not " +
                                            in_quotes(word) + did_you_mean(word, names));
    }
    return static_cast<Enum>(found - names.begin());
}

/// As `bindings mode` takes it: an encoder's mode comes with its encoding.
std::string mode_text(MidiMode mode, MidiEncoding encoding) {
    std::string text(midi_mode_names.at(static_cast<std::size_t>(mode)));
    if (mode != MidiMode::relative) return text;
    return text + " " + std::string(midi_encoding_names.at(static_cast<std::size_t>(encoding)));
}

/// With commas between them.
std::string suitable_modes(MidiBinding row, const AddressTree& tree) {
    std::string modes;
    for (std::size_t index = 0; index < midi_mode_names.size(); ++index) {
        const auto mode = static_cast<MidiMode>(index);
        row.mode = mode;
        try {
            find_midi_target(row, tree);
        } catch (const Refusal&) {
            continue;
        }
        const std::size_t encodings = mode == MidiMode::relative ? midi_encoding_names.size() : 1;
        for (std::size_t encoding = 0; encoding < encodings; ++encoding) {
            if (!modes.empty()) modes += ",";
            modes += mode_text(mode, static_cast<MidiEncoding>(encoding));
        }
    }
    return modes;
}

/// Exact, so that one end can be sent back beside a new other end.
std::string end_text(const MidiTarget& target, double value) {
    if (target.parameter == nullptr || !target.mode) return "";
    const Parameter& parameter = *target.parameter;
    if (parameter.kind == Kind::choice || parameter.kind == Kind::toggle) {
        return display_value(parameter, value);
    }
    return format_number(value) + (parameter.unit.empty() ? "" : " " + std::string(parameter.unit));
}

}  // namespace

std::vector<Argument> binding_line(const MidiMapping& mapping, const Controller& controller) {
    const MidiBinding& row = mapping.binding();
    const MidiTarget& target = mapping.target();
    std::string value;
    for (const std::string& word : row.value) value += (value.empty() ? "" : " ") + word;
    const MidiMode mode =
        target.is_latching ? MidiMode::latching : target.mode.value_or(MidiMode::press);
    const auto [bottom, top] =
        target.parameter != nullptr ? target.ends(controller) : std::pair(0.0, 0.0);
    return {target.address,
            value,
            describe(row.control),
            std::string(mapping.is_learnt() ? "learnt" : "map"),
            mode_text(mode, row.encoding),
            end_text(target, bottom),
            end_text(target, top),
            mapping.is_learnt() ? suitable_modes(row, controller.tree()) : ""};
}

void refuse_row_of_map(const std::string& name) {
    throw Refusal(ErrorCode::denied,
                  in_quotes(name) + " is bound by the configuration's map; change it there");
}

const MidiBinding& requested_row(const MidiRequest& request, const std::vector<MidiMapping>& rows) {
    const std::string name = lower_case(request.subject);
    const MidiBinding* found = nullptr;
    bool is_in_map = false;
    for (const MidiMapping& row : rows) {
        const std::string& address = row.target().address;
        const bool is_named = name == describe(row.binding().control) || name == address ||
                              "/" + name == address ||
                              name == address.substr(address.find('/', 1) + 1);
        if (!is_named || row.target().reverb != request.reverb) continue;
        if (!row.is_learnt()) {
            is_in_map = true;
        } else if (std::exchange(found, &row.binding()) != nullptr) {
            throw Refusal(ErrorCode::type, in_quotes(name) +
                                               " has several controls; name one, as " +
                                               in_quotes(describe(found->control)));
        }
    }
    if (found != nullptr) return *found;
    if (!is_in_map) throw Refusal(ErrorCode::unknown, "nothing is learnt for " + in_quotes(name));
    refuse_row_of_map(name);
}

MidiBinding changed_row(MidiBinding row, const MidiRequest& request, const AddressTree& tree) {
    const std::vector<std::string>& words = request.arguments;
    if (request.kind == MidiRequest::Kind::range) {
        row.range = {std::string(trimmed(words.at(0))), std::string(trimmed(words.at(1)))};
    } else {
        row.mode = named<MidiMode>("a mode", midi_mode_names, words.at(0));
        if (row.mode != MidiMode::relative) row.encoding = {};
        if (words.size() > 1) {
            if (row.mode != MidiMode::relative) {
                throw Refusal(ErrorCode::type, "only the mode relative takes an encoding");
            }
            row.encoding = named<MidiEncoding>("an encoding", midi_encoding_names, words[1]);
        }
    }
    const MidiTarget target = find_midi_target(row, tree);
    // The state gets our own spelling, which is sure to be read again.
    if (row.range) row.range = {end_text(target, target.bottom), end_text(target, target.top)};
    return row;
}

}  // namespace ffdn
