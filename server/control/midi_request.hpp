// What a client asks of the MIDI bindings. Plain data, for any thread but the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace ffdn {

struct MidiRequest {
    enum class Kind : std::uint8_t { learn, forget, cancel, mode, range, remove };

    Kind kind = Kind::learn;
    std::size_t reverb = 0;
    /// For `learn` and `forget` a whole address, such as `/reverb/decay` or `/reverb/step/preset`.
    /// For the others, the name that the client gave.
    std::string subject{};
    std::vector<std::string> arguments{};
};

}  // namespace ffdn
