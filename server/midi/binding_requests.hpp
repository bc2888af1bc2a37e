// Rows as the `bindings` command lists and changes them. For the control thread.
#pragma once

#include <vector>

#include "server/control/midi_request.hpp"
#include "server/midi/mapping.hpp"

namespace ffdn {

/// ADDRESS VALUE CONTROL SOURCE MODE LOW HIGH MODES. Each is text, and empty if it doesn't apply.
std::vector<Argument> binding_line(const MidiMapping& mapping, const Controller& controller);

/// The learnt row that a request names, by its control or by what it moves. Throws a Refusal.
const MidiBinding& requested_row(const MidiRequest& request, const std::vector<MidiMapping>& rows);

/// The row with the requested mode or range. Throws a Refusal.
MidiBinding changed_row(MidiBinding row, const MidiRequest& request, const AddressTree& tree);

[[noreturn]] void refuse_row_of_map(const std::string& name);

}  // namespace ffdn
