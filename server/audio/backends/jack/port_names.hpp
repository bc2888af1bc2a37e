// Keeps two cards of one model apart on PipeWire. It names ports after their card's description,
// and adds a number for whichever card a client happens to hear of second. So when one is
// unplugged, the other takes its names. Plain data, and no JACK function.
#pragma once

#include <list>
#include <span>

#include "server/audio/backends/jack/route.hpp"

namespace ffdn {

class StablePortNames {
public:
    /// Gives each device's port the name that it had when it was first seen. A card that is back
    /// under another path, as in another socket, takes the names of an absent one of its model.
    void apply(std::span<JackPort> ports);

private:
    /// Every device's port so far, with the last seen in front, since that is the likeliest back.
    std::list<JackPort> known_;
};

}  // namespace ffdn
