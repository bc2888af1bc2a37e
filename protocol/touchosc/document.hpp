// A tree of controls as the bytes of a .tosc file. Not for the audio thread.
#pragma once

#include <string>

#include "protocol/touchosc/control.hpp"

namespace ffdn::touchosc {

/// One zlib stream of XML, in version 3 of the format. The same tree gives the same XML.
std::string document_bytes(const Control& root);

}  // namespace ffdn::touchosc
