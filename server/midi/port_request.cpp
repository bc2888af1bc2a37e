#include "server/midi/port_request.hpp"

#include <algorithm>

#include "core/parameters/utf8.hpp"

namespace ffdn {

bool MidiPortRequest::wants(std::string_view port_name) const {
    const std::string name = fold_case(port_name);
    return std::ranges::any_of(
        connect, [&](const std::string& part) { return name.find(fold_case(part)) != name.npos; });
}

}  // namespace ffdn
